namespace JoinGen.CompilerServices;

internal static class Schedulers
{
    /// <summary>Whether the scheduler needs this thread to run its tasks.</summary>
    public static bool IsCurrent(TaskScheduler scheduler)
    {
        if (scheduler == TaskScheduler.Default)
        {
            return false;
        }

        if (scheduler == TaskScheduler.Current)
        {
            return true;
        }

        // A UI thread is on its scheduler even outside a task, and only its willingness to run one inline shows that.
        return SynchronizationContext.Current is not null
            && Task.CompletedTask.ContinueWith(
                static _ => Environment.CurrentManagedThreadId,
                CancellationToken.None,
                TaskContinuationOptions.ExecuteSynchronously,
                scheduler)
                is { IsCompletedSuccessfully: true } probe
            && probe.Result == Environment.CurrentManagedThreadId;
    }
}
