using System.ComponentModel;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.CompilerServices;

/// <summary>
/// What generated interceptors call in place of the methods of the same names. Outside a scenario, each calls its original.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class StandIns
{
    private const TaskCreationOptions AsTaskRun = TaskCreationOptions.DenyChildAttach;

    private static Run? Current => Running.Run.Current;

    /// <inheritdoc cref="Task.Delay(int)"/>
    public static Task Delay(int millisecondsDelay) => Delay(millisecondsDelay, CancellationToken.None);

    /// <inheritdoc cref="Task.Delay(int, CancellationToken)"/>
    public static Task Delay(int millisecondsDelay, CancellationToken cancellationToken) => Current is { } run && millisecondsDelay > 0
        ? Task.Delay(TimeSpan.FromMilliseconds(millisecondsDelay), run.Clock.Provider, cancellationToken)
        : Task.Delay(millisecondsDelay, cancellationToken);

    /// <inheritdoc cref="Task.Delay(TimeSpan)"/>
    public static Task Delay(TimeSpan delay) => Delay(delay, CancellationToken.None);

    /// <inheritdoc cref="Task.Delay(TimeSpan, CancellationToken)"/>
    public static Task Delay(TimeSpan delay, CancellationToken cancellationToken) =>
        Task.Delay(delay, Current?.Clock.Provider ?? TimeProvider.System, cancellationToken);

    /// <summary>Stands in for <see cref="Task.WaitAsync(TimeSpan)"/>.</summary>
    public static Task WaitAsync(Task task, TimeSpan timeout) => WaitAsync(task, timeout, CancellationToken.None);

    /// <summary>Stands in for <see cref="Task.WaitAsync(TimeSpan, CancellationToken)"/>.</summary>
    public static Task WaitAsync(Task task, TimeSpan timeout, CancellationToken cancellationToken) =>
        task.WaitAsync(timeout, Current?.Clock.Provider ?? TimeProvider.System, cancellationToken);

    /// <summary>Stands in for <see cref="Task{TResult}.WaitAsync(TimeSpan)"/>.</summary>
    public static Task<TResult> WaitAsync<TResult>(Task<TResult> task, TimeSpan timeout) =>
        WaitAsync(task, timeout, CancellationToken.None);

    /// <summary>Stands in for <see cref="Task{TResult}.WaitAsync(TimeSpan, CancellationToken)"/>.</summary>
    public static Task<TResult> WaitAsync<TResult>(Task<TResult> task, TimeSpan timeout, CancellationToken cancellationToken) =>
        task.WaitAsync(timeout, Current?.Clock.Provider ?? TimeProvider.System, cancellationToken);

    /// <summary>Stands in for <see cref="SemaphoreSlim.WaitAsync(int)"/>.</summary>
    public static Task<bool> WaitAsync(SemaphoreSlim semaphore, int millisecondsTimeout) =>
        WaitAsync(semaphore, millisecondsTimeout, CancellationToken.None);

    /// <summary>Stands in for <see cref="SemaphoreSlim.WaitAsync(int, CancellationToken)"/>.</summary>
    public static Task<bool> WaitAsync(SemaphoreSlim semaphore, int millisecondsTimeout, CancellationToken cancellationToken) =>
        Current is { } run && millisecondsTimeout > 0
            ? EnterAsync(semaphore, TimeSpan.FromMilliseconds(millisecondsTimeout), run.Clock.Provider, cancellationToken)
            : semaphore.WaitAsync(millisecondsTimeout, cancellationToken);

    /// <summary>Stands in for <see cref="SemaphoreSlim.WaitAsync(TimeSpan)"/>.</summary>
    public static Task<bool> WaitAsync(SemaphoreSlim semaphore, TimeSpan timeout) => WaitAsync(semaphore, timeout, CancellationToken.None);

    /// <summary>Stands in for <see cref="SemaphoreSlim.WaitAsync(TimeSpan, CancellationToken)"/>.</summary>
    public static Task<bool> WaitAsync(SemaphoreSlim semaphore, TimeSpan timeout, CancellationToken cancellationToken) =>
        Current is { } run && timeout.TotalMilliseconds is >= 1 and <= int.MaxValue
            ? EnterAsync(semaphore, timeout, run.Clock.Provider, cancellationToken)
            : semaphore.WaitAsync(timeout, cancellationToken);

    /// <summary>Stands in for <see cref="CancellationTokenSource.CancelAfter(int)"/>.</summary>
    public static void CancelAfter(CancellationTokenSource source, int millisecondsDelay)
    {
        if (Current?.Clock.TryCancelAfter(source, TimeSpan.FromMilliseconds(millisecondsDelay)) != true)
        {
            source.CancelAfter(millisecondsDelay);
        }
    }

    /// <summary>Stands in for <see cref="CancellationTokenSource.CancelAfter(TimeSpan)"/>.</summary>
    public static void CancelAfter(CancellationTokenSource source, TimeSpan delay)
    {
        if (Current?.Clock.TryCancelAfter(source, delay) != true)
        {
            source.CancelAfter(delay);
        }
    }

    /// <summary>Stands in for <see cref="Thread.Start()"/>.</summary>
    public static void Start(Thread thread)
    {
        Current?.Verdict.NoteThread();
        thread.Start();
    }

    /// <inheritdoc cref="Task.Run(Action)"/>
    public static Task Run(Action action) => Run(action, CancellationToken.None);

    /// <inheritdoc cref="Task.Run(Action, CancellationToken)"/>
    public static Task Run(Action action, CancellationToken cancellationToken) => Current is { } run && action is not null
        ? run.Tasks.StartInBackground(
            action,
            scheduler => Task.Factory.StartNew(action, cancellationToken, AsTaskRun, scheduler),
            cancellationToken)
        : Task.Run(action!, cancellationToken);

    /// <inheritdoc cref="Task.Run(Func{Task})"/>
    public static Task Run(Func<Task?> function) => Run(function, CancellationToken.None);

    /// <inheritdoc cref="Task.Run(Func{Task}, CancellationToken)"/>
    public static Task Run(Func<Task?> function, CancellationToken cancellationToken) => Current is { } run && function is not null
        ? run.Tasks.StartInBackground(
            function,
            scheduler => Task.Factory.StartNew(function, cancellationToken, AsTaskRun, scheduler)!.Unwrap(),
            cancellationToken)
        : Task.Run(function!, cancellationToken);

    /// <inheritdoc cref="Task.Run{TResult}(Func{TResult})"/>
    public static Task<TResult> Run<TResult>(Func<TResult> function) => Run(function, CancellationToken.None);

    /// <inheritdoc cref="Task.Run{TResult}(Func{TResult}, CancellationToken)"/>
    public static Task<TResult> Run<TResult>(Func<TResult> function, CancellationToken cancellationToken) =>
        Current is { } run && function is not null
            ? run.Tasks.StartInBackground(
                function,
                scheduler => Task.Factory.StartNew(function, cancellationToken, AsTaskRun, scheduler),
                cancellationToken)
            : Task.Run(function!, cancellationToken);

    /// <inheritdoc cref="Task.Run{TResult}(Func{Task{TResult}})"/>
    public static Task<TResult> Run<TResult>(Func<Task<TResult>?> function) => Run(function, CancellationToken.None);

    /// <inheritdoc cref="Task.Run{TResult}(Func{Task{TResult}}, CancellationToken)"/>
    public static Task<TResult> Run<TResult>(Func<Task<TResult>?> function, CancellationToken cancellationToken) =>
        Current is { } run && function is not null
            ? run.Tasks.StartInBackground(
                function,
                scheduler => Task.Factory.StartNew(function, cancellationToken, AsTaskRun, scheduler)!.Unwrap(),
                cancellationToken)
            : Task.Run(function!, cancellationToken);

    /// <summary>A semaphore takes no clock, so its timeout becomes a token.</summary>
    private static async Task<bool> EnterAsync(
        SemaphoreSlim semaphore,
        TimeSpan timeout,
        TimeProvider clock,
        CancellationToken cancellationToken)
    {
        using var deadline = new CancellationTokenSource(timeout, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellationToken);
        try
        {
            await semaphore.WaitAsync(either.Token);
            return true;
        }
        catch (OperationCanceledException)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return false;
        }
    }
}
