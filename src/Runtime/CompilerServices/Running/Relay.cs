namespace JoinGen.CompilerServices;

/// <summary>
/// Resumes answered callers on the thread pool. A resumed caller often answers the next and then waits again, as when a lock
/// is handed on. The next then runs on the same thread, where its data already is. Should the first go on for more than a
/// few microseconds instead, a watcher on another thread takes the next away.
/// </summary>
internal sealed class Relay : IThreadPoolWorkItem
{
    /// <summary>After so many callers in a row, the thread goes back to the pool, so that other work has its turn.</summary>
    private const int LongestRun = 512;

    /// <summary>How many pauses the watcher spends before it lets other work have its thread.</summary>
    private const int PausesOfWatcher = 16;

    [ThreadStatic]
    private static Relay? ofThread;

    private Waiter? next;
    private bool isRunning;
    private int handOvers;
    private int isWatched;

    /// <summary>Has a caller's continuation run soon, and never inside the current call.</summary>
    public static void Resume(Waiter caller)
    {
        if (ofThread is not { isRunning: true } relay || Interlocked.CompareExchange(ref relay.next, caller, null) is not null)
        {
            ThreadPool.UnsafeQueueUserWorkItem(caller, preferLocal: true);
        }
        else if (Volatile.Read(ref relay.isWatched) == 0)
        {
            relay.isWatched = 1;
            ThreadPool.UnsafeQueueUserWorkItem(relay, preferLocal: false);
        }
    }

    /// <summary>Runs a caller's continuation on this pool thread, and then those that it hands over.</summary>
    public static void Run(Waiter first)
    {
        Relay relay = ofThread ??= new Relay();
        relay.isRunning = true;
        Waiter? caller = first;
        for (int run = 0; caller is not null && run < LongestRun; run++)
        {
            caller.Continue();
            caller = relay.next is null ? null : Interlocked.Exchange(ref relay.next, null);
            relay.handOvers++;
        }

        relay.isRunning = false;
        if (caller is not null)
        {
            ThreadPool.UnsafeQueueUserWorkItem(caller, preferLocal: false);
        }
    }

    /// <summary>The watcher.</summary>
    void IThreadPoolWorkItem.Execute()
    {
        for (int pause = 0; pause < PausesOfWatcher; pause++)
        {
            int seen = Volatile.Read(ref handOvers);
            Thread.SpinWait(SpinGate.LongestPause);
            if (Volatile.Read(ref handOvers) == seen)
            {
                // In this order: a caller handed over after the exchange finds nobody watching, and queues a new watcher.
                Volatile.Write(ref isWatched, 0);
                if (Interlocked.Exchange(ref next, null) is { } stranded)
                {
                    Run(stranded);
                }

                return;
            }
        }

        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
    }
}
