using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

// Tells the host of the object's calls.
public abstract partial class JoinCore
{
    /// <summary>Tells the host of a call, before it does anything.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Announce<TMessage>(TMessage message, bool isPutBack, CancellationToken cancellationToken)
        where TMessage : struct, IMessage => host!.BeforeCall(this, message, isPutBack, cancellationToken);

    /// <summary>Tells the host that a rule is about to let go of a key.</summary>
    public void AnnounceEndOfHold() => host?.Before(this, HostedOperation.EndHold);

    /// <summary>Announces a one-way call. Returns true if the host will make the call later, in the caller's place.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Postpones<TMessage>(TMessage message, Action<TMessage> call)
        where TMessage : struct, IMessage
    {
        if (MustCallNow(message, isAwaited: false))
        {
            return false;
        }

        host!.Postpone(() => call(message), continuation: null);
        return true;
    }

    /// <summary>Announces an awaited call. Returns its task if the host will make the call later, and otherwise null.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Task? Postponed<TMessage>(TMessage message, Func<TMessage, ValueTask> call)
        where TMessage : struct, IMessage
    {
        return MustCallNow(message, isAwaited: true) ? null : CallLaterAsync(new(host!, () => call(message)));

        static async Task CallLaterAsync(PostponedCall<ValueTask> later) => await (await later).ConfigureAwait(true);
    }

    /// <inheritdoc cref="Postponed{TMessage}(TMessage, Func{TMessage, ValueTask})"/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Task<TReply>? Postponed<TMessage, TReply>(TMessage message, Func<TMessage, ValueTask<TReply>> call)
        where TMessage : struct, IMessage
    {
        return MustCallNow(message, isAwaited: true) ? null : CallLaterAsync(new(host!, () => call(message)));

        static async Task<TReply> CallLaterAsync(PostponedCall<ValueTask<TReply>> later) => await (await later).ConfigureAwait(true);
    }

    private bool MustCallNow<TMessage>(TMessage message, bool isAwaited)
        where TMessage : struct, IMessage
    {
        if (host!.PostponesCall(isAwaited))
        {
            return false;
        }

        Announce(message, isPutBack: false, CancellationToken.None);
        return true;
    }
}
