using System.ComponentModel;
using System.Threading.Tasks.Sources;

namespace JoinGen.CompilerServices;

/// <summary>A pooled caller that expects a <typeparamref name="T"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Waiter<T> : Waiter, IValueTaskSource<T>, IValueTaskSource
{
    private T? result;

    private Waiter()
    {
    }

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
            return new ValueTask<T>(Consume());
        }

        WithdrawOn(cancellationToken);
        return new ValueTask<T>(this, Version);
    }

    /// <summary>The caller's release, to be awaited once.</summary>
    public ValueTask ReleaseAsync(CancellationToken cancellationToken)
    {
        if (HasSucceeded)
        {
            Consume();
            return default;
        }

        WithdrawOn(cancellationToken);
        return new ValueTask(this, Version);
    }

    /// <summary>Blocks for the reply.</summary>
    public T Block(CancellationToken cancellationToken)
    {
        WithdrawOn(cancellationToken);
        BlockUntilAnswered();
        return Consume();
    }

    /// <summary>Answers the caller.</summary>
    public void Return(T value)
    {
        result = value;
        Release();
    }

    T IValueTaskSource<T>.GetResult(short token)
    {
        ThrowUnlessReadable(token);
        return Consume();
    }

    void IValueTaskSource.GetResult(short token)
    {
        ThrowUnlessReadable(token);
        Consume();
    }

    ValueTaskSourceStatus IValueTaskSource<T>.GetStatus(short token) => GetStatus(token);

    ValueTaskSourceStatus IValueTaskSource.GetStatus(short token) => GetStatus(token);

    void IValueTaskSource<T>.OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        OnCompleted(continuation, state, token, flags);

    void IValueTaskSource.OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        OnCompleted(continuation, state, token, flags);

    private T Consume()
    {
        T value = result!;
        result = default;
        object? failure = TakeFailure();
        if (TryReset())
        {
            Pool<Waiter<T>>.Return(this);
        }

        if (failure is not null)
        {
            Rethrow(failure);
        }

        return value;
    }
}
