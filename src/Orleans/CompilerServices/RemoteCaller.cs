using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.Orleans.CompilerServices;

/// <summary>
/// Stands in for a client that waits. It learns the reply inside the rule that gives it, so that the two commit together.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class RemoteCaller
{
    private protected RemoteCaller()
    {
    }

    /// <summary>Cancelled when the client gives up.</summary>
    public abstract CancellationToken Withdrawal { get; }

    /// <summary>Waits for a reply.</summary>
    public void Await<T>(ValueTask<T> reply)
    {
        ConfiguredValueTaskAwaitable<T>.ConfiguredValueTaskAwaiter awaiter = reply.ConfigureAwait(false).GetAwaiter();
        Await(awaiter, awaiter.IsCompleted, () => awaiter.GetResult());
    }

    /// <summary>Waits to be released.</summary>
    public void Await(ValueTask release)
    {
        ConfiguredValueTaskAwaitable.ConfiguredValueTaskAwaiter awaiter = release.ConfigureAwait(false).GetAwaiter();
        Await(awaiter, awaiter.IsCompleted, () =>
        {
            awaiter.GetResult();
            return null;
        });
    }

    private protected abstract void OnAnswered(Func<object?> readReply);

    private void Await<TAwaiter>(TAwaiter awaiter, bool isCompleted, Func<object?> readReply)
        where TAwaiter : ICriticalNotifyCompletion
    {
        if (isCompleted)
        {
            OnAnswered(readReply);
        }
        else
        {
            awaiter.UnsafeOnCompleted(() => OnAnswered(readReply));
        }
    }
}
