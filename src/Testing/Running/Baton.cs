using System.Diagnostics;

namespace JoinGen.Testing;

/// <summary>Passes the turn to one waiting thread. A run passes it every few microseconds, far too often to sleep each time.</summary>
internal sealed class Baton
{
    private const int MostYields = 2000;
    private const int WaitsWithoutYielding = 300;

    private static readonly long SlowYield = Stopwatch.Frequency / 1000;

    // On a busy machine a yield gives away a whole time slice, and sleeping is faster.
    private static int quietWaits;

    private readonly object sleep = new();
    private int passes;
    private volatile bool isSleeping;

    public void Pass()
    {
        Interlocked.Increment(ref passes);
        if (isSleeping)
        {
            lock (sleep)
            {
                Monitor.Pulse(sleep);
            }
        }
    }

    public bool Wait(TimeSpan timeout)
    {
        for (int yields = quietWaits > 0 ? MostYields : 0; yields < MostYields && Volatile.Read(ref passes) == 0; yields++)
        {
            (long before, int collections) = (Stopwatch.GetTimestamp(), GC.CollectionCount(0));
            Thread.Yield();
            if (Stopwatch.GetTimestamp() - before > SlowYield && GC.CollectionCount(0) == collections)
            {
                quietWaits = WaitsWithoutYielding;
                break;
            }
        }

        if (Volatile.Read(ref passes) == 0 && !Sleep(timeout))
        {
            return false;
        }

        Interlocked.Decrement(ref passes);
        return true;
    }

    private bool Sleep(TimeSpan timeout)
    {
        quietWaits -= quietWaits > 0 ? 1 : 0;
        lock (sleep)
        {
            isSleeping = true;
            Interlocked.MemoryBarrier();
            while (Volatile.Read(ref passes) == 0 && Monitor.Wait(sleep, timeout))
            {
            }

            isSleeping = false;
            return Volatile.Read(ref passes) != 0;
        }
    }
}
