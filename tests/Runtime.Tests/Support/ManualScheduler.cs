using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Support;

/// <summary>Runs its tasks only when the test says so.</summary>
internal sealed class ManualScheduler : TaskScheduler
{
    private readonly ConcurrentQueue<Task> tasks = new();

    public bool Refuses { get; set; }

    public JoinOptions Options => new() { Scheduler = this };

    public void RunAll()
    {
        while (tasks.TryDequeue(out Task? task))
        {
            TryExecuteTask(task);
        }
    }

    protected override void QueueTask(Task task) => tasks.Enqueue(Refuses ? throw new PlannedException() : task);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    protected override IEnumerable<Task> GetScheduledTasks() => tasks;
}
