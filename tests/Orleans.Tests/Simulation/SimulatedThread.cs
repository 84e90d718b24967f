using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Orleans.Tests;

/// <summary>Runs everything on one thread, in an order that a seed chooses, and moves a fake clock whenever nothing is left to run.</summary>
internal sealed class SimulatedThread(Random random) : TaskScheduler
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(20);

    private readonly List<Task> ready = [];

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public void Post(Action work)
    {
        using (ExecutionContext.SuppressFlow())
        {
            Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.None, this);
        }
    }

    public void Run(Func<Task> scenario)
    {
        SynchronizationContext outer = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            Task whole = Task.Factory.StartNew(scenario, CancellationToken.None, TaskCreationOptions.None, this).Unwrap();
            for (DateTimeOffset end = Clock.GetUtcNow() + Longest; !whole.IsCompleted; Step())
            {
                Assert.True(Clock.GetUtcNow() < end, "The scenario is stuck.");
            }

            whole.GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }
    }

    protected override IEnumerable<Task> GetScheduledTasks() => ready;

    // The runtime closes a dead object on its own pool, which may wake a rule that waits to run again.
    protected override void QueueTask(Task task)
    {
        lock (ready)
        {
            ready.Add(task);
        }
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    private void Step()
    {
        Task next = null;
        lock (ready)
        {
            if (ready.Count > 0)
            {
                next = ready[random.Next(ready.Count)];
                ready.Remove(next);
            }
        }

        if (next is null)
        {
            Clock.Advance(Tick);
        }
        else
        {
            TryExecuteTask(next);
        }
    }
}
