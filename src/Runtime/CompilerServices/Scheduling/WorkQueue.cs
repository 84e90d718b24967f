using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Work that waits for a thread of the pool, oldest first. However long the queue is, it has one place in the pool's own queue.
/// So other work never waits behind a burst of rules, a burst leaves no memory behind, and adding work cannot fail.
/// </summary>
/// <remarks>
/// Those who add and those who take have a list, a lock and a cache line each. They meet only when the takers have run out,
/// and fetch all that has been added since.
/// </remarks>
[StructLayout(LayoutKind.Explicit)]
internal sealed class WorkQueue : IThreadPoolWorkItem
{
    /// <summary>
    /// How many times work may go ahead of the pool's queue for each caller that blocks. Without a bound, a cycle of rules would.
    /// </summary>
    private const int FavoursForABlockedCaller = 64;

    private const int CacheLine = 128;

    // Threads on different cores seldom share a queue.
    private static readonly WorkQueue[] Queues =
        [.. Enumerable.Range(0, Math.Max(1, Environment.ProcessorCount / 2)).Select(_ => new WorkQueue())];

    // Changed without a lock: a lost update only moves the bound a little.
    private static int favours;

    [FieldOffset(0)]
    private readonly object takersMonitor = new();

    /// <summary>1 while this queue is in the pool's. It always is, or is about to be, while it has work.</summary>
    [FieldOffset(8)]
    private int isScheduled;

    [FieldOffset(CacheLine)]
    private SpinGate addersGate;

    [FieldOffset(CacheLine + 8)]
    private volatile Poolable? firstAdded;

    [FieldOffset(CacheLine + 16)]
    private Poolable? lastAdded;

    [FieldOffset(2 * CacheLine)]
    private SpinGate takersGate;

    [FieldOffset((2 * CacheLine) + 8)]
    private volatile Poolable? firstFetched;

    /// <summary>Whether the queue of the current thread has work.</summary>
    public static bool IsAnyWaiting => OfThread.HasWork;

    private static WorkQueue OfThread => Queues[Queues.Length == 1 ? 0 : Environment.CurrentManagedThreadId % Queues.Length];

    private bool HasWork => firstFetched is not null || firstAdded is not null;

    /// <summary>Makes the queues now. If memory ran out while they were made later, they would be unusable for good.</summary>
    public static void Prepare() => GC.KeepAlive(Queues);

    public static void Add(Poolable work) => OfThread.Append(work);

    /// <summary>
    /// Lets waiting work go ahead of the pool's queue, which may be full of requests that will block too. This pool thread must
    /// go on to wait for a task: only then does the pool move its local queue to the front for the other threads.
    /// </summary>
    public static void FavourWaitingWork()
    {
        favours = FavoursForABlockedCaller;
        foreach (WorkQueue queue in Queues)
        {
            if (queue.HasWork)
            {
                ThreadPoolQueue.TryAdd(queue, preferLocal: true);
            }
        }
    }

    public Poolable? TryTake() => HasWork ? Take() : null;

    void IThreadPoolWorkItem.Execute()
    {
        // Cleared before the adders' lock is taken: an adder either sees this, or has added before we look.
        Interlocked.Exchange(ref isScheduled, 0);
        if (Take() is { } work)
        {
            Dispatcher.Run(work, generation: 0, this);
        }
    }

    private void Append(Poolable work)
    {
        addersGate.Enter(this);
        if (lastAdded is null)
        {
            firstAdded = work;
        }
        else
        {
            lastAdded.Link = work;
        }

        lastAdded = work;
        addersGate.Exit();
        Schedule();
    }

    private Poolable? Take()
    {
        // Fetching takes the adders' lock inside this one, and nobody takes the two the other way round.
        takersGate.Enter(takersMonitor);
        Poolable? work = firstFetched ?? Fetch();
        Poolable? rest = work?.Link;
        work?.Link = null;
        firstFetched = rest;
        takersGate.Exit();

        // The work that was taken may block, so the rest must not depend on this thread.
        if (rest is not null || (Volatile.Read(ref isScheduled) == 0 && HasAdded()))
        {
            Schedule();
        }

        return work;
    }

    private Poolable? Fetch()
    {
        addersGate.Enter(this);
        Poolable? added = firstAdded;
        firstAdded = null;
        lastAdded = null;
        addersGate.Exit();
        return added;
    }

    private bool HasAdded()
    {
        addersGate.Enter(this);
        bool hasAdded = lastAdded is not null;
        addersGate.Exit();
        return hasAdded;
    }

    private void Schedule()
    {
        // Of the threads that race here, one puts the queue in the pool's. The plain read spares the others an atomic instruction.
        if (Volatile.Read(ref isScheduled) == 0 && Interlocked.Exchange(ref isScheduled, 1) == 0)
        {
            ThreadPoolQueue.Add(this, preferLocal: false);
        }

        if (favours > 0 && Thread.CurrentThread.IsThreadPoolThread)
        {
            favours--;
            ThreadPoolQueue.TryAdd(this, preferLocal: true);
        }
    }
}
