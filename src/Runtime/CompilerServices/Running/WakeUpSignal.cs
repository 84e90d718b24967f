namespace JoinGen.CompilerServices;

/// <summary>
/// Wakes one blocked thread. The thread sleeps on a task, since that is the one kind of wait that the pool knows of: it then
/// adds threads quickly, and moves the sleeper's local work to the front of its queue.
/// </summary>
internal struct WakeUpSignal
{
    private const int Spins = 35;

    /// <summary>A sleeper looks up this often, in case the thread that woke it was interrupted halfway.</summary>
    private const int LongestSleep = 1000;

    private static readonly object SetMark = new();

    /// <summary>Null, the mark, or the <see cref="TaskCompletionSource"/> of the sleeper.</summary>
    private object? state;

    public bool IsSet => Volatile.Read(ref state) == SetMark;

    public void Set()
    {
        try
        {
            (Interlocked.Exchange(ref state, SetMark) as TaskCompletionSource)?.SetResult();
        }
        catch (ThreadInterruptedException)
        {
            // The interrupt was meant for a wait of this thread's own. The sleeper finds the mark when it next looks up.
            Thread.CurrentThread.Interrupt();
        }
    }

    public void Reset() => state = null;

    /// <summary>Blocks until the signal is set. It throws if the thread is interrupted, or there is no memory.</summary>
    public void Wait()
    {
        for (SpinWait spinner = default; spinner.Count < Spins; spinner.SpinOnce(sleep1Threshold: -1))
        {
            if (IsSet)
            {
                return;
            }
        }

        // If the signal has been set meanwhile, the mark stays, and the loop is skipped.
        Interlocked.CompareExchange(ref state, new TaskCompletionSource(), null);
        while (Volatile.Read(ref state) is TaskCompletionSource sleeper)
        {
            if (Thread.CurrentThread.IsThreadPoolThread)
            {
                WorkQueue.FavourWaitingWork();
            }

            sleeper.Task.Wait(LongestSleep);
        }
    }
}
