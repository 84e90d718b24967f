using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Runs rules and resumes callers on one thread of the pool. A rule often fires the next and ends, as an actor does, and a
/// caller often answers the next and waits again, as when a lock is handed on. That next piece of work runs on the same
/// thread, where its data already is. Two things keep this fair. If the first piece goes on for more than a few microseconds,
/// a watcher on another thread takes the next away. And every few microseconds the thread goes back to the pool.
/// </summary>
internal sealed class Dispatcher : IThreadPoolWorkItem
{
    /// <summary>
    /// The pool serves a thread's local queue before all else. That is best for a tree of work, but a cycle would keep the
    /// thread for ever. So after this many generations, work joins the back of a shared queue.
    /// </summary>
    private const int MostLocalGenerations = 32;

    /// <summary>A local queue never shrinks, so the rest of a burst goes to a shared one.</summary>
    private const int MostBranchesInAStep = 16;

    /// <summary>For how many steps a thread counts as working on a tree, once a step has posted twice.</summary>
    private const int StepsInATree = 64;

    private const int MostStepsInATurn = 64;

    /// <summary>
    /// A rule and its successors work off an object's backlog. They keep the thread for longer, as a loop over a Channel would.
    /// </summary>
    private const int MostTurnsOfSuccessors = 16;

    private const int PausesOfWatcher = 2;

    /// <summary>Two microseconds.</summary>
    private static readonly long TurnLength = Math.Max(1, Stopwatch.Frequency / 500_000);

    [ThreadStatic]
    private static Dispatcher? ofThread;

    /// <summary>What was handed over. The watcher may take it away, so both sides take it with an exchange.</summary>
    private Poolable? next;

    /// <summary>What to run as soon as the work in hand ends, which it is known to be about to. So this needs no watcher.</summary>
    private Poolable? successor;
    private Poolable? running;
    private int turnsOfSuccessors;
    private CountCredit credit;
    private bool isRunning;
    private int generation;
    private int branches;
    private int steps;
    private int treeEndsAt;

    // A turn is counted in steps, so that the clock is read only once for each.
    private int stepsInATurn = 1;
    private int stepsLeft = 1;
    private long turnStart;

    /// <summary>1 while the watcher is in the pool's queue, or running.</summary>
    private int isWatched;
    private int stepsSeenByWatcher;
    private volatile bool isWatcherRunning;
    private volatile bool hasWatcherRun;

    /// <summary>In a tree of work, an idle thread should steal a large branch from the local queue, and not stand by watching.</summary>
    private bool IsInTree => (uint)(treeEndsAt - steps - 1) < StepsInATree;

    /// <summary>Has some work run soon, and never inside the current call. It allocates nothing that it cannot do without.</summary>
    /// <param name="work">A rule or a caller.</param>
    /// <param name="isHandOver">Whether it goes on with what this thread has just had, such as a state or a lock.</param>
    public static void Post(Poolable work, bool isHandOver)
    {
        if (ofThread is not { isRunning: true } dispatcher)
        {
            WorkQueue.Add(work);
        }
        else if (dispatcher.next is null && (isHandOver || !dispatcher.IsInTree))
        {
            dispatcher.RunNext(work);
        }
        else
        {
            dispatcher.Branch(work, isHandOver);
        }
    }

    /// <summary>Has a rule run next on this thread, if the rule that is running has fired it with its last statement.</summary>
    public static bool TryRunAfterSender(Firing firing)
    {
        if (ofThread is not { successor: null, running: Firing sender } dispatcher || !firing.Succeeds(sender))
        {
            return false;
        }

        dispatcher.successor = firing;
        return true;
    }

    /// <summary>
    /// Counts one more step for the firing that is running, and returns it. Null if something else should have the thread.
    /// </summary>
    public static Firing? TryExtendTurn()
    {
        if (ofThread is not { next: null, successor: null, stepsLeft: > 1 } dispatcher)
        {
            return null;
        }

        dispatcher.stepsLeft--;
        return dispatcher.running as Firing;
    }

    public static void ForgetRunning() => ofThread?.running = null;

    /// <summary>Keeps the count of a rule that has ended well, if this thread is running that object's rules.</summary>
    public static bool TryKeepCount(JoinCore root) => ofThread is { } dispatcher && dispatcher.credit.TryKeep(root);

    /// <summary>Hands such a count to a rule that has just been fired.</summary>
    public static bool TrySpendCount(JoinCore root) => ofThread is { } dispatcher && dispatcher.credit.TrySpend(root);

    /// <summary>Lets other threads have what this one was going to run next, since it is about to block.</summary>
    public static void ReleaseNext()
    {
        while (ofThread?.TakeNext() is { } work)
        {
            WorkQueue.Add(work);
        }
    }

    /// <summary>Runs some work on this pool thread, then what it hands over, then more from its queue, until the turn is over.</summary>
    public static void Run(Poolable first, int generation, WorkQueue? source)
    {
        if ((ofThread ?? TryCreate()) is not { } dispatcher)
        {
            first.RunQueued();
            return;
        }

        dispatcher.generation = generation;
        dispatcher.isRunning = true;
        dispatcher.RunTurn(first, source);
        dispatcher.isRunning = false;
    }

    /// <summary>The watcher.</summary>
    void IThreadPoolWorkItem.Execute()
    {
        isWatcherRunning = true;
        bool isMovingOn = IsMovingOn();
        hasWatcherRun = true;
        isWatcherRunning = false;
        if (isMovingOn)
        {
            // To the back of the pool's queue, so that watching holds up nobody.
            ThreadPoolQueue.Add(this, preferLocal: false);
            return;
        }

        // In this order: work that is handed over after the exchange finds nobody watching, and queues a new watcher.
        Volatile.Write(ref isWatched, 0);
        if (Interlocked.Exchange(ref next, null) is { } stranded)
        {
            Run(stranded, generation: 0, source: null);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Dispatcher? TryCreate()
    {
        try
        {
            return ofThread = new Dispatcher();
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    private void RunTurn(Poolable first, WorkQueue? source)
    {
        // The pool starts each work item in the empty context.
        ExecutionContext empty = Contexts.NoteEmpty();
        Poolable? work = first;
        while (work is not null)
        {
            credit.TurnTo(work.CountedBy);
            branches = 0;
            running = work;
            work.RunQueued();
            Contexts.Reset(empty);

            // The watcher reads this to tell that the thread is moving on.
            Volatile.Write(ref steps, steps + 1);
            bool mustYield = --stepsLeft == 0 && EndTurn();
            work = mustYield ? null : TakeNext() ?? TakeFrom(source);
        }

        running = null;

        // Settling up may complete a drain, whose callers are then posted.
        credit.TurnTo(null);
        ReleaseNext();
    }

    private Poolable? TakeFrom(WorkQueue? source)
    {
        generation = 0;
        return source?.TryTake();
    }

    /// <summary>Sizes the next turn. Returns whether the thread should go back to the pool first.</summary>
    private bool EndTurn()
    {
        long now = Stopwatch.GetTimestamp();
        long elapsed = now - turnStart;
        turnStart = now;
        stepsInATurn = elapsed < TurnLength
            ? Math.Min(MostStepsInATurn, stepsInATurn * 2)
            : (int)Math.Max(1, stepsInATurn * TurnLength / elapsed);
        stepsLeft = stepsInATurn;

        if (successor is not null && ++turnsOfSuccessors % MostTurnsOfSuccessors != 0)
        {
            return false;
        }

        // If another thread has had time for the watcher in this turn, it has had time for the rest of the pool's queue.
        bool isQueueServed = isWatcherRunning || hasWatcherRun;
        hasWatcherRun = false;
        return !isQueueServed;
    }

    /// <summary>Hands work over to this thread's next step, under the eye of a watcher.</summary>
    private void RunNext(Poolable work)
    {
        // A full fence: either the watcher sees this work, or we see that it has left.
        Interlocked.Exchange(ref next, work);
        if (Volatile.Read(ref isWatched) == 0)
        {
            isWatched = 1;
            stepsSeenByWatcher = steps;
            ThreadPoolQueue.Add(this, preferLocal: false);
        }
    }

    /// <summary>What was handed over earlier comes first, or an endless line of successors would keep it waiting.</summary>
    private Poolable? TakeNext()
    {
        Poolable? work = next is null ? null : Interlocked.Exchange(ref next, null);
        if (successor is not { } following)
        {
            return work;
        }

        successor = null;
        if (work is null)
        {
            return following;
        }

        // Its sender has ended, and the other work may take long.
        RunNext(following);
        return work;
    }

    /// <summary>Queues work that cannot be next: locally if that is within bounds, and otherwise on a shared queue.</summary>
    private void Branch(Poolable work, bool isHandOver)
    {
        if (!isHandOver && (next is not null || branches > 0))
        {
            treeEndsAt = steps + StepsInATree;
        }

        if (generation < MostLocalGenerations && branches < MostBranchesInAStep)
        {
            branches++;
            Volatile.Write(ref work.Generation, generation + 1);

            // A failed attempt may have queued it all the same. If the pool has claimed it, it must not be queued twice.
            if (ThreadPoolQueue.TryAdd(work, preferLocal: true) || work.Claim() == 0)
            {
                return;
            }
        }

        WorkQueue.Add(work);
    }

    /// <summary>For the watcher: whether the thread keeps finishing its steps, and so will get to its next work by itself.</summary>
    private bool IsMovingOn()
    {
        if (WorkQueue.IsAnyWaiting && HasStepped())
        {
            // This thread has better things to do than to spin.
            return true;
        }

        // Only steps from now on count.
        _ = HasStepped();
        for (int pause = 0; pause < PausesOfWatcher; pause++)
        {
            Thread.SpinWait(SpinGate.LongestPause);
            if (!HasStepped())
            {
                return false;
            }
        }

        return true;
    }

    private bool HasStepped()
    {
        int before = stepsSeenByWatcher;
        stepsSeenByWatcher = Volatile.Read(ref steps);
        return stepsSeenByWatcher != before;
    }
}
