using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Threading.Tasks.Sources;

namespace JoinGen.CompilerServices;

/// <summary>A pooled caller that expects a <typeparamref name="T"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Waiter<T> : Waiter, IValueTaskSource<T>, IValueTaskSource
{
    // Asynchronous, so that one caller's continuation never runs inside another caller's call.
    private ManualResetValueTaskSourceCore<T> source = new() { RunContinuationsAsynchronously = true };

    private Waiter()
    {
    }

    private bool HasSucceeded => source.GetStatus(source.Version) == ValueTaskSourceStatus.Succeeded;

    /// <summary>Gets a waiter for a caller that will await.</summary>
    public static Waiter<T> Rent() => Pool<Waiter<T>>.TryRent() ?? new Waiter<T>();

    /// <summary>Gets a waiter for a caller that will <see cref="Block"/>.</summary>
    public static Waiter<T> RentBlocking()
    {
        Waiter<T> waiter = Rent();
        waiter.PrepareToBlock();
        return waiter;
    }

    /// <summary>The reply, to be awaited once.</summary>
    public ValueTask<T> ValueAsync(CancellationToken cancellationToken)
    {
        if (HasSucceeded)
        {
            return new ValueTask<T>(Consume(source.Version));
        }

        WithdrawOn(cancellationToken);
        return new ValueTask<T>(this, source.Version);
    }

    /// <summary>The caller's release, to be awaited once.</summary>
    public ValueTask ReleaseAsync(CancellationToken cancellationToken)
    {
        if (HasSucceeded)
        {
            Consume(source.Version);
            return default;
        }

        WithdrawOn(cancellationToken);
        return new ValueTask(this, source.Version);
    }

    /// <summary>Blocks for the reply.</summary>
    public T Block(CancellationToken cancellationToken)
    {
        WithdrawOn(cancellationToken);
        BlockUntilAnswered();
        return Consume(source.Version);
    }

    /// <summary>Answers the caller.</summary>
    public void Return(T value)
    {
        // Read first: an awaiting caller may recycle this object as soon as it has its result.
        bool blocks = Blocks;
        source.SetResult(value);
        if (blocks)
        {
            WakeUp();
        }
    }

    T IValueTaskSource<T>.GetResult(short token) => Consume(token);

    void IValueTaskSource.GetResult(short token) => Consume(token);

    ValueTaskSourceStatus IValueTaskSource<T>.GetStatus(short token) => source.GetStatus(token);

    ValueTaskSourceStatus IValueTaskSource.GetStatus(short token) => source.GetStatus(token);

    void IValueTaskSource<T>.OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) => OnCompleted(continuation, state, token, flags);

    void IValueTaskSource.OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) => OnCompleted(continuation, state, token, flags);

    private void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags)
    {
        if (Host is null & !flags.HasFlag(ValueTaskSourceOnCompletedFlags.FlowExecutionContext)
            && (flags == ValueTaskSourceOnCompletedFlags.None || (SynchronizationContext.Current is null && TaskScheduler.Current == TaskScheduler.Default)))
        {
            LeaveToRelay(continuation, state);
            (continuation, state) = (static caller => Relay.Resume(Unsafe.As<Waiter>(caller!)), this);
            (flags, source.RunContinuationsAsynchronously) = (ValueTaskSourceOnCompletedFlags.None, false);
        }
        else if (Host is { } host)
        {
            continuation = host.WrapContinuation(
                continuation, flags.HasFlag(ValueTaskSourceOnCompletedFlags.UseSchedulingContext), flags.HasFlag(ValueTaskSourceOnCompletedFlags.FlowExecutionContext));
            (flags, source.RunContinuationsAsynchronously) = (ValueTaskSourceOnCompletedFlags.None, false);
        }

        source.OnCompleted(continuation, state, token, flags);
    }

    internal override void Throw(Exception exception)
    {
        bool blocks = Blocks;
        source.SetException(exception);
        if (blocks)
        {
            WakeUp();
        }
    }

    internal override void Release() => Return(default!);

    private T Consume(short token)
    {
        // Recycling here would hand a message that is still pending to some other caller.
        if (source.GetStatus(token) == ValueTaskSourceStatus.Pending)
        {
            throw new InvalidOperationException("The reply has not arrived. Await the ValueTask, or block on AsTask().");
        }

        try
        {
            return source.GetResult(token);
        }
        finally
        {
            source.Reset();
            source.RunContinuationsAsynchronously = true;
            if (TryReset())
            {
                Pool<Waiter<T>>.Return(this);
            }
        }
    }
}
