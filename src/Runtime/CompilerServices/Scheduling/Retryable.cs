namespace JoinGen.CompilerServices;

/// <summary>Has work that nobody else will do if it fails, as for want of memory, and so must be tried again.</summary>
internal abstract class Retryable : Poolable
{
    private int isQueued;
    private int isTimed;

    internal sealed override void RunQueued()
    {
        MemoryShortage.LetPass();

        // Cleared first, so that a failure during this attempt queues another.
        Volatile.Write(ref isQueued, 0);
        Retry();
    }

    protected void RetryWhenMemoryIsBack()
    {
        MemoryShortage.Note();
        Queue();
    }

    /// <summary>The pause is in real time, whatever clock the object has.</summary>
    protected void RetryAfter(TimeSpan pause)
    {
        if (Interlocked.Exchange(ref isTimed, 1) != 0)
        {
            return;
        }

        try
        {
            using (ExecutionContext.SuppressFlow())
            {
                // The system keeps such a timer alive until it has rung.
                TimeProvider.System.CreateTimer(static work => ((Retryable)work!).OnTimer(), this, pause, Timeout.InfiniteTimeSpan);
            }
        }
        catch (Exception exception) when (exception is OutOfMemoryException or ThreadInterruptedException)
        {
            MemoryShortage.Note();
            OnTimer();
        }
    }

    protected abstract void Retry();

    private void OnTimer()
    {
        Volatile.Write(ref isTimed, 0);
        Queue();
    }

    private void Queue()
    {
        if (Interlocked.Exchange(ref isQueued, 1) == 0)
        {
            WorkQueue.Add(this);
        }
    }
}
