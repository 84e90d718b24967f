namespace JoinGen.CompilerServices;

/// <summary>Has work that nobody else will do if it fails, as for want of memory, and so must be tried again.</summary>
internal abstract class Retryable : Poolable
{
    public static readonly TimeSpan PauseForMemory = TimeSpan.FromMilliseconds(10);

    private int isQueued;

    /// <summary>Queues work after a pause in real time, or at once if there is no memory for a timer.</summary>
    public static void QueueAfter(TimeSpan pause, Poolable work)
    {
        try
        {
            using (ExecutionContext.SuppressFlow())
            {
                // The system keeps such a timer alive until it has rung.
                TimeProvider.System.CreateTimer(static work => WorkQueue.Add((Poolable)work!), work, pause, Timeout.InfiniteTimeSpan);
            }
        }
        catch (Exception exception) when (exception is OutOfMemoryException or ThreadInterruptedException)
        {
            WorkQueue.Add(work);
        }
    }

    internal sealed override void RunQueued()
    {
        Volatile.Write(ref isQueued, 0);
        Retry();
    }

    protected void RetryAfter(TimeSpan pause)
    {
        if (Interlocked.Exchange(ref isQueued, 1) == 0)
        {
            QueueAfter(pause, this);
        }
    }

    protected abstract void Retry();
}
