namespace JoinGen.Compiler.Tests.Reference;

internal sealed class ManualScheduler : TaskScheduler
{
    private readonly Queue<Task> tasks = [];

    public bool RunOne() => tasks.TryDequeue(out Task? task) && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => tasks;

    protected override void QueueTask(Task task) => tasks.Enqueue(task);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;
}
