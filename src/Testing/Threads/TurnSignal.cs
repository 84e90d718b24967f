using System.Diagnostics;

namespace JoinGen.Testing.Threads;

/// <summary>Passes the turn to one waiting thread. A run passes it every few microseconds, far too often to sleep each time.</summary>
internal sealed class TurnSignal
{
    private const int MostYields = 2000;
    private const int WaitsWithoutYielding = 300;

    private static readonly long SlowYield = Stopwatch.Frequency / 1000;

    /// <summary>
    /// On a busy machine a yield gives away a whole time slice, and sleeping is faster. Threads race for this, harmlessly.
    /// </summary>
    private static int quietWaits;

    private int passes;

    /// <summary>A task, since the pool makes up for a thread of its own that waits for one.</summary>
    private TaskCompletionSource? sleeper;

    private bool IsPassed => Volatile.Read(ref passes) != 0;

    public void Pass()
    {
        Interlocked.Increment(ref passes);

        // The count comes first. A sleeper shows itself and then looks at the count, so one of us sees the other.
        Volatile.Read(ref sleeper)?.TrySetResult();
    }

    /// <param name="timeout">After this, it returns false.</param>
    /// <param name="isSoon">Whether the signal is likely to come within microseconds.</param>
    public bool Wait(TimeSpan timeout, bool isSoon = true)
    {
        if (isSoon && quietWaits <= 0)
        {
            YieldForAWhile();
        }

        if (!IsPassed && !Sleep(timeout))
        {
            return false;
        }

        Interlocked.Decrement(ref passes);
        return true;
    }

    private void YieldForAWhile()
    {
        int collections = GC.CollectionCount(0);
        long before = Stopwatch.GetTimestamp();
        for (int yields = 0; yields < MostYields && !IsPassed; yields++)
        {
            Thread.Yield();
            long now = Stopwatch.GetTimestamp();

            // A slow yield shows a busy machine, unless a collection was the cause.
            if (now - before > SlowYield && GC.CollectionCount(0) == collections)
            {
                quietWaits = WaitsWithoutYielding;
                return;
            }

            before = now;
        }
    }

    private bool Sleep(TimeSpan timeout)
    {
        quietWaits -= quietWaits > 0 ? 1 : 0;
        bool wasWoken = true;

        // A pass that has been taken already may still wake the next sleeper, so this looks again.
        while (wasWoken && !IsPassed)
        {
            var alarm = new TaskCompletionSource();
            Interlocked.Exchange(ref sleeper, alarm);
            wasWoken = IsPassed || alarm.Task.Wait(timeout);
        }

        sleeper = null;
        return IsPassed;
    }
}
