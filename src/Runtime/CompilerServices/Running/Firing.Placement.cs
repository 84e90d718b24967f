using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

// Decides on which thread a rule runs, and starts it there.
public abstract partial class Firing : IThreadPoolWorkItem
{
    private Place place;
    private bool isCounted;

    private enum Place
    {
        InCall,
        Inline,
        ThreadPool,
        Scheduler,
        Host,
    }

    /// <summary>The next firing of the same matching step.</summary>
    internal Firing? Next { get; set; }

    internal bool RunsOnThisThread => place is Place.InCall or Place.Inline;

    /// <summary>Starts a one-atom rule without a lock. Returns false, having done nothing, if the object is not open.</summary>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    public bool TryStart(Waiter? caller)
    {
        // Counted before the status is read: either CloseAsync waits for this rule, or we see that it has begun.
        ChoosePlace(caller);
        if (!core.IsOpen)
        {
            Discard();
            return false;
        }

        UserCode.ReportFailures();
        Start();
        return true;
    }

    void IThreadPoolWorkItem.Execute() => Run();

    /// <summary>Runs under the group's lock, so that CloseAsync cannot miss a rule whose messages are gone.</summary>
    internal void ChoosePlace(Waiter? caller)
    {
        place = core.HasScheduler | core.IsHosted
            ? core.Host is not { } host ? Place.Scheduler : host.RunsEveryRule ? Place.Host : UsualPlace(caller, Place.Host)
            : UsualPlace(caller, Place.ThreadPool);
        if (!RunsOnThisThread)
        {
            CountAsRunning();
        }
    }

    internal void Start()
    {
        switch (place)
        {
            case Place.InCall:
                RunHere();
                break;
            case Place.Inline:
                InlineRules.Run(this);
                break;
            case Place.ThreadPool:
                QueueOnPool();
                break;
            case Place.Host:
                core.Host!.Queue(this);
                break;
            default:
                Schedule(core.Options!.Scheduler!);
                break;
        }
    }

    internal void CountAsRunning()
    {
        if (!isCounted)
        {
            isCounted = true;
            core.RuleStarting();
        }
    }

    /// <summary>Starts elsewhere a rule that was to run on this thread.</summary>
    internal void Queue()
    {
        place = core.IsHosted ? Place.Host : Place.ThreadPool;
        Start();
    }

    /// <summary>Runs the rule on this thread, where its awaits must not come back to the thread's context or scheduler.</summary>
    internal void RunHere()
    {
        if (!rule.Row.IsAsync | core.IsHosted)
        {
            Run();
            return;
        }

        SynchronizationContext? context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            if (TaskScheduler.Current == TaskScheduler.Default)
            {
                Run();
            }
            else
            {
                var task = new Task(static firing => ((Firing)firing!).Run(), this, TaskCreationOptions.DenyChildAttach);
                task.RunSynchronously(TaskScheduler.Default);
                task.GetAwaiter().GetResult();
            }
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    private Place UsualPlace(Waiter? caller, Place queue) =>
        caller is not null && Serves(caller) && RuntimeHelpers.TryEnsureSufficientExecutionStack() ? Place.InCall
        : rule.Row.IsInline ? Place.Inline
        : queue;

    private void QueueOnPool()
    {
        // If every pool thread were blocked on rules queued behind them, the pool would starve.
        foreach (Caller caller in Callers)
        {
            if (caller.Waiter.BlocksPoolThread && RuntimeHelpers.TryEnsureSufficientExecutionStack())
            {
                caller.Waiter.HandOver(this);
                return;
            }
        }

        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: true);
    }

    private bool Serves(Waiter waiter)
    {
        foreach (Caller caller in Callers)
        {
            if (caller.Waiter == waiter)
            {
                return true;
            }
        }

        return false;
    }

    private void Schedule(TaskScheduler scheduler)
    {
        try
        {
            using (ExecutionContext.SuppressFlow())
            {
                Task.Factory.StartNew(static firing => ((Firing)firing!).Run(), this, CancellationToken.None, TaskCreationOptions.DenyChildAttach, scheduler);
            }
        }
        catch (TaskSchedulerException exception)
        {
            // Not here: putting state back would fire the next rule in line, and so on down the stack.
            ThreadPool.UnsafeQueueUserWorkItem(static refused => refused.Firing.End(refused.Cause), (Firing: this, Cause: exception), preferLocal: true);
        }
    }
}
