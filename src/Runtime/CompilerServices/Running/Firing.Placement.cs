using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

// Decides on which thread and in which context a rule runs, and starts it there.
public abstract partial class Firing
{
    private Place place;
    private RunningRules counted;

    // Copies of what the core knows, so that a thread which only runs rules leaves alone the cache line in which senders count them.
    private bool isHosted;
    private bool isOfRoot;

    /// <summary>The context of the call that an inline rule is part of, if that rule could not start at once.</summary>
    private ExecutionContext? context;

    /// <summary>Where a rule runs. The first three are on the thread that starts it, and comparisons rely on that order.</summary>
    private enum Place
    {
        /// <summary>Inside a call that waits for the rule.</summary>
        InCall,

        /// <summary>Inside a call that does not.</summary>
        Inline,

        /// <summary>On some thread that is at hand, such as a timer's or a blocked caller's, but inside no call.</summary>
        ThreadAtHand,
        ThreadPool,
        Scheduler,
        Host,
    }

    internal bool RunsOnThisThread => place <= Place.ThreadAtHand;

    internal override JoinCore? CountedBy => isEnding ? null : Root;

    private JoinCore Root => isOfRoot ? core : core.Root;

    /// <summary>The context of a rule that runs inside no call. Null stands for the empty one.</summary>
    private ExecutionContext? OwnContext => context ?? callers.Only?.Context;

    /// <summary>Starts a one-atom rule without a lock. Returns false, having done nothing, if the object is not open.</summary>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    public bool TryStart(Waiter? caller)
    {
        Trace?.Add(rule.Row.Atoms[0].Channel, MessageOrigin.Here);

        // Counted before the status is read: either CloseAsync waits for this rule, or we see that it has begun.
        ChoosePlace(caller);
        if (!core.IsOpen)
        {
            Discard();
            return false;
        }

        ReportFailuresAndStart();
        return true;
    }

    /// <summary>Runs under the matcher's lock, so that CloseAsync cannot miss a rule whose messages are gone.</summary>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    /// <param name="isInsideCall">False if a timer, a cancellation or the like has completed the match.</param>
    internal void ChoosePlace(Waiter? caller, bool isInsideCall = true)
    {
        bool servesCaller = caller is not null && callers.Contains(caller);
        if (servesCaller)
        {
            // It has not waited, so nothing has noted its context yet.
            caller!.Context = ExecutionContext.Capture();
        }

        place = core.HasScheduler | core.IsHosted
            ? ImposedPlace(servesCaller, isInsideCall)
            : UsualPlace(servesCaller, isInsideCall, Place.ThreadPool);
        counted = place > Place.Inline ? RunningRules.OnItsOwn
            : rule.MayGiveBackMessages ? RunningRules.Stoppable
            : RunningRules.InCall;

        // A thread that has kept the count of an earlier rule hands that over, and saves an atomic instruction.
        if (counted != RunningRules.OnItsOwn || !Dispatcher.TrySpendCount(Root))
        {
            core.RuleStarting(counted);
        }
    }

    /// <summary>No lock may be held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void ReportFailuresAndStart()
    {
        FiringList alone = default;
        alone.Add(this);
        alone.Start();
    }

    /// <param name="isAlone">Whether this thread has no other rule to start.</param>
    internal void Start(bool isAlone = false)
    {
        switch (place)
        {
            case Place.InCall:
                RunHere();
                break;
            case Place.Inline or Place.ThreadAtHand:
                InlineRules.Run(this);
                break;
            case Place.ThreadPool:
                QueueOnPool(isAlone);
                break;
            case Place.Host:
                core.Host!.Queue(this);
                break;
            case Place.Scheduler:
                Schedule(core.Options!.Scheduler!);
                break;
        }
    }

    /// <summary>Whether this rule has a state that the given one had, and so was fired by the last thing that the given one does.</summary>
    internal bool Succeeds(Firing running) =>
        running.core == core && (running.IsAboutToEnd || rule.TakesFrom(running.rule.Row.StateSentLast));

    /// <summary>Starts on another thread a rule that may have been meant for this one.</summary>
    internal void StartElsewhere()
    {
        if (RunsOnThisThread)
        {
            CountAs(RunningRules.OnItsOwn);
            place = core.IsHosted ? Place.Host : Place.ThreadPool;
        }

        Start();
    }

    /// <summary>Makes an inline rule one that this thread will run later, when the call that fired it may have returned.</summary>
    internal void Defer(bool isInsideCall)
    {
        CountAs(RunningRules.OnItsOwn);
        context = isInsideCall && place == Place.Inline ? ExecutionContext.Capture() : null;
        place = Place.ThreadAtHand;
    }

    /// <summary>Runs the rule on a thread of the pool or of the host, whose context is the empty one.</summary>
    internal override void RunQueued()
    {
        if (isEnding)
        {
            ResumeEnding();
        }
        else if (OwnContext is { } own && own != ExecutionContext.Capture())
        {
            ExecutionContext.Run(own, static firing => ((Firing)firing!).Run(), this);
        }
        else
        {
            Run();
        }
    }

    /// <summary>Runs the rule on this thread, which has other things to go on with.</summary>
    internal void RunHere()
    {
        if (place == Place.ThreadAtHand && !rule.Row.IsQuick && ContextOnThreadAtHand() is { } own)
        {
            ExecutionContext.Run(own, static firing => ((Firing)firing!).RunOffScheduler(), this);
        }
        else
        {
            RunOffScheduler();
        }
    }

    /// <summary>A host finds its objects through the context, so for a host the thread's own stands for the empty one.</summary>
    private ExecutionContext? ContextOnThreadAtHand() => OwnContext ?? (core.IsHosted ? null : Contexts.Empty);

    /// <summary>The rule's awaits must not come back to this thread's synchronization context or scheduler.</summary>
    private void RunOffScheduler()
    {
        if (!rule.Row.IsAsync | isHosted)
        {
            Run();
            return;
        }

        SynchronizationContext? outer = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            if (TaskScheduler.Current == TaskScheduler.Default)
            {
                Run();
            }
            else
            {
                RunInTask();
            }
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }
    }

    /// <summary>Only a task can change the current scheduler, so this runs one on the spot.</summary>
    private void RunInTask()
    {
        Task task;
        try
        {
            task = new Task(static firing => ((Firing)firing!).Run(), this, TaskCreationOptions.DenyChildAttach);
        }
        catch (OutOfMemoryException)
        {
            StartElsewhere();
            return;
        }

        task.RunSynchronously(TaskScheduler.Default);
        task.GetAwaiter().GetResult();
    }

    /// <summary>The new count comes first, so that the object never looks idle in between.</summary>
    private void CountAs(RunningRules way)
    {
        RunningRules before = counted;
        if (before != way)
        {
            counted = way;
            core.RuleStarting(way);
            if (before != RunningRules.None)
            {
                core.RuleEnded(before);
            }
        }
    }

    /// <summary>The place in an object that has a host or a scheduler.</summary>
    private Place ImposedPlace(bool servesCaller, bool isInsideCall) =>
        core.Host is not { } host ? Place.Scheduler
        : host.RunsEveryRule ? Place.Host
        : UsualPlace(servesCaller, isInsideCall, Place.Host);

    /// <summary>A caller that waits runs its own rule, if its stack has room. Otherwise only inline and quick rules run here.</summary>
    private Place UsualPlace(bool servesCaller, bool isInsideCall, Place queue) =>
        servesCaller && RuntimeHelpers.TryEnsureSufficientExecutionStack() ? Place.InCall
        : rule.Row.IsInline ? (isInsideCall ? Place.Inline : Place.ThreadAtHand)
        : rule.Row.IsQuick && queue == Place.ThreadPool && InlineRules.HasRoomForQuickRule ? Place.ThreadAtHand
        : queue;

    private void QueueOnPool(bool isAlone)
    {
        // If every pool thread were blocked on rules queued behind them, the pool would starve.
        if (callers.BlockingPoolThread is { } blocked && RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            place = Place.ThreadAtHand;
            blocked.HandOver(this);
        }
        else if (!(isAlone && rule.TakesState && Dispatcher.TryRunAfterSender(this)))
        {
            Dispatcher.Post(this, isHandOver: rule.TakesState);
        }
    }

    private void Schedule(TaskScheduler scheduler)
    {
        ScheduledFiring? scheduled = null;
        try
        {
            scheduled = new ScheduledFiring(this);

            // The rule runs in its caller's context, and not in that of whoever has completed its match.
            using (ExecutionContext.SuppressFlow())
            {
                Task.Factory.StartNew(
                    ScheduledFiring.Run,
                    scheduled,
                    CancellationToken.None,
                    TaskCreationOptions.DenyChildAttach,
                    scheduler);
            }
        }
        catch (Exception exception)
        {
            if (scheduled is null || scheduled.Claim() is not null)
            {
                // Not here: putting state back would fire the next rule in line, and so on down the stack.
                EndOnPool(exception);
            }
        }
    }

    /// <summary>A scheduler may run a task and still throw. Whoever claims the firing ends it.</summary>
    private sealed class ScheduledFiring(Firing firing)
    {
        private Firing? firing = firing;

        public static void Run(object? scheduled)
        {
            if (((ScheduledFiring)scheduled!).Claim() is not { } firing)
            {
                return;
            }

            if (firing.ContextOnThreadAtHand() is { } own)
            {
                ExecutionContext.Run(own, static firing => ((Firing)firing!).Run(), firing);
            }
            else
            {
                firing.Run();
            }
        }

        public Firing? Claim() => Interlocked.Exchange(ref firing, null);
    }
}
