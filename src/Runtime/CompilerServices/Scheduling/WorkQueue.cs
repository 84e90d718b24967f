namespace JoinGen.CompilerServices;

/// <summary>
/// Work that waits for a thread of the pool, oldest first. However long the queue is, it has one place in the pool's own queue.
/// So other work never waits behind a burst of rules, a burst leaves no memory behind, and adding work cannot fail.
/// </summary>
internal sealed class WorkQueue : IThreadPoolWorkItem
{
    /// <summary>How many times work may go ahead of the pool's queue for each caller that blocks. Without a bound, a cycle of rules would.</summary>
    private const int FavoursForABlockedCaller = 64;

    // Threads on different cores seldom share a queue.
    private static readonly WorkQueue[] Queues = [.. Enumerable.Range(0, Math.Max(1, Environment.ProcessorCount / 2)).Select(_ => new WorkQueue())];

    // Changed without a lock: a lost update only moves the bound a little.
    private static int favours;

    private SpinGate gate;
    private volatile Poolable? first;
    private Poolable? last;

    /// <summary>Whether this queue is in the pool's. It always is, or is about to be, while it has work.</summary>
    private bool isScheduled;

    /// <summary>Whether the queue of the current thread has work.</summary>
    public static bool IsAnyWaiting => OfThread.first is not null;

    private static WorkQueue OfThread => Queues[Queues.Length == 1 ? 0 : Environment.CurrentManagedThreadId % Queues.Length];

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
            if (queue.first is not null)
            {
                ThreadPoolQueue.TryAdd(queue, preferLocal: true);
            }
        }
    }

    public Poolable? TryTake() => first is null ? null : Take(hasLeftPool: false);

    void IThreadPoolWorkItem.Execute()
    {
        if (Take(hasLeftPool: true) is { } work)
        {
            Dispatcher.Run(work, generation: 0, this);
        }
    }

    private void Append(Poolable work)
    {
        gate.Enter(this);
        if (last is null)
        {
            first = work;
        }
        else
        {
            last.Link = work;
        }

        last = work;
        ExitAndSchedule();
    }

    private Poolable? Take(bool hasLeftPool)
    {
        gate.Enter(this);
        isScheduled &= !hasLeftPool;
        Poolable? work = first;
        if (work is not null)
        {
            first = work.Link;
            last = first is null ? null : last;
            work.Link = null;
        }

        // The work that was taken may block, so the rest must not depend on this thread.
        ExitAndSchedule();
        return work;
    }

    private void ExitAndSchedule()
    {
        bool hasWork = last is not null;
        bool needsThread = hasWork && !isScheduled;
        isScheduled |= hasWork;
        gate.Exit();

        if (needsThread)
        {
            ThreadPoolQueue.Add(this, preferLocal: false);
        }

        if (hasWork && favours > 0 && Thread.CurrentThread.IsThreadPoolThread)
        {
            favours--;
            ThreadPoolQueue.TryAdd(this, preferLocal: true);
        }
    }
}
