using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Compiler.Tests.Reference;

internal sealed class SabotagedClock(Saboteur saboteur) : FakeTimeProvider
{
    public override long GetTimestamp() => saboteur.Trip(Point.Timestamp) ? base.GetTimestamp() : 0;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        saboteur.Trip(Point.CreateTimer);
        return new SabotagedTimer(saboteur, base.CreateTimer(callback, state, dueTime, period));
    }

    private sealed class SabotagedTimer(Saboteur saboteur, ITimer inner) : ITimer
    {
        public bool Change(TimeSpan dueTime, TimeSpan period) => saboteur.Trip(Point.ChangeTimer) && inner.Change(dueTime, period);

        public void Dispose() => inner.Dispose();

        public ValueTask DisposeAsync() => inner.DisposeAsync();
    }
}

/// <summary>Holds its tasks until the script runs them, and passes them to the pool once the script is over.</summary>
internal sealed class SabotagedScheduler(Saboteur? saboteur) : TaskScheduler
{
    private readonly ConcurrentQueue<Task> tasks = new();
    private volatile bool isReleased;

    public bool RunOne() => tasks.TryDequeue(out Task? task) && (TryExecuteTask(task) || true);

    public void Release()
    {
        isReleased = true;
        Interlocked.MemoryBarrier();
        while (RunOne())
        {
        }
    }

    protected override void QueueTask(Task task)
    {
        saboteur?.Trip(Point.Scheduler);
        tasks.Enqueue(task);
        if (isReleased)
        {
            ThreadPool.QueueUserWorkItem(_ => RunOne());
        }
    }

    protected override IEnumerable<Task> GetScheduledTasks() => tasks;

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;
}

internal sealed class SabotagedContext(Saboteur saboteur) : SynchronizationContext
{
    public override void Post(SendOrPostCallback d, object? state)
    {
        saboteur.Trip(Point.AwaitersContext);
        base.Post(d, state);
    }
}
