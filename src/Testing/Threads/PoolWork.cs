using System.Diagnostics;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>
/// A work item that a scenario has put on the thread pool, as <c>ConfigureAwait(false)</c> does. Nothing can take it off again, so the
/// pool thread that picks it up is held until its strand is chosen, and then stands in for that strand's worker.
/// </summary>
internal sealed class PoolWork(SynchronizationContext actor, ExecutionContext context)
{
    private static readonly TimeSpan LongestWaitForThread = TimeSpan.FromSeconds(20);

    [ThreadStatic]
    private static PoolWork? current;

    /// <summary>
    /// The pool takes a thread's name back when a work item has ended, and gives no other sign of that. Each work item has its own string.
    /// </summary>
    private readonly string name = new("JoinGen explorer work item".AsSpan());
    private readonly TurnSignal admitted = new();
    private readonly TurnSignal resumed = new();
    private volatile Thread? thread;
    private volatile bool isPaused;
    private volatile bool hasStarted;
    private long expectedSince;

    public static PoolWork? Current => current is { HasEnded: false } work ? work : null;

    /// <summary>Null until it is chosen, and for good if its run ends first.</summary>
    public Worker? Worker { get; private set; }

    public bool IsBlocked => hasStarted
        ? thread!.ThreadState.HasFlag(System.Threading.ThreadState.WaitSleepJoin)
        : Stopwatch.GetElapsedTime(expectedSince) > LongestWaitForThread;

    private bool HasEnded => thread is { } arrived && !ReferenceEquals(arrived.Name, name);

    /// <summary>Whether an exception may unwind this pool thread. Outside a task it would end the process.</summary>
    public static bool MayThrow() =>
        Array.Exists(new StackTrace().GetFrames(), frame => frame.GetMethod()?.DeclaringType?.IsAssignableTo(typeof(Task)) == true);

    /// <summary>Runs on the pool thread, just before the work item does.</summary>
    public void Arrive()
    {
        // Named first, so that nobody takes the old name for the sign of the end.
        Thread.CurrentThread.Name = name;
        thread = Thread.CurrentThread;
        admitted.Wait(Timeout.InfiniteTimeSpan, isSoon: false);
        if (Worker is not null)
        {
            current = this;
            hasStarted = true;
            SynchronizationContext.SetSynchronizationContext(actor);
            ExecutionContext.Restore(context);
        }
    }

    /// <summary>Lets the work item run in the name of this thread's worker, and returns when it has ended.</summary>
    public void Visit(Run run)
    {
        SynchronizationContext.SetSynchronizationContext(null);
        Worker worker = Worker = Worker.Current!;
        expectedSince = Stopwatch.GetTimestamp();
        worker.PoolWork = this;
        admitted.Pass();

        // The end of a work item gives no signal, so this polls. While its strand is stopped, this sleeps.
        for (SpinWait spin = default; !HasEnded && !run.IsAbandoned; spin.SpinOnce(sleep1Threshold: 2000))
        {
            if (isPaused)
            {
                resumed.Wait(Timeout.InfiniteTimeSpan, isSoon: false);
                spin.Reset();
            }
        }

        worker.PoolWork = null;
    }

    /// <summary>Lets the work item run out of control, since its run has ended without it.</summary>
    public void Dismiss() => admitted.Pass();

    public void Pause() => isPaused = true;

    public void GoOn()
    {
        isPaused = false;
        resumed.Pass();
    }
}
