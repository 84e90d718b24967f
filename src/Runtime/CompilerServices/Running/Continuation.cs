using System.Threading.Tasks.Sources;

namespace JoinGen.CompilerServices;

/// <summary>The code after a caller's <c>await</c>, and where it must run.</summary>
internal struct Continuation
{
    private Action<object?>? action;
    private object? state;

    /// <summary>
    /// A <see cref="SynchronizationContext"/>, a <see cref="TaskScheduler"/> or a <see cref="JoinHost"/>. Null for the pool.
    /// </summary>
    private object? target;

    /// <summary>Whether somebody awaits, and has not been resumed yet.</summary>
    public readonly bool IsSet => action is not null;

    public void Set(Action<object?> action, object? state, ValueTaskSourceOnCompletedFlags flags, JoinHost? host)
    {
        bool usesScheduler = (flags & ValueTaskSourceOnCompletedFlags.UseSchedulingContext) != 0;
        bool flowsContext = (flags & ValueTaskSourceOnCompletedFlags.FlowExecutionContext) != 0;
        if (host is not null)
        {
            action = host.WrapContinuation(action, usesScheduler, flowsContext);
            target = host;
        }
        else
        {
            action = flowsContext ? InCurrentContext(action) : action;
            if (usesScheduler && CurrentScheduler() is { } scheduler)
            {
                target = scheduler;
            }
        }

        this.state = state;
        this.action = action;
    }

    /// <summary>Has the continuation run, but never inside the call that answers, unless a host sees to that.</summary>
    public void Schedule(Waiter owner)
    {
        if (target is null)
        {
            Dispatcher.Post(owner, isHandOver: true);
        }
        else if (target is JoinHost)
        {
            Invoke();
        }
        else if (!TryPost(target, owner))
        {
            // Its scheduler is dead. The caller still gets its reply, which would otherwise be lost.
            Dispatcher.Post(owner, isHandOver: true);
        }
    }

    public void Invoke()
    {
        // Cleared first: the continuation reads the reply, and the waiter then serves another call.
        Continuation taken = this;
        this = default;
        taken.action?.Invoke(taken.state);
    }

    private static object? CurrentScheduler()
    {
        // The base class only queues to the pool.
        if (SynchronizationContext.Current is { } context && context.GetType() != typeof(SynchronizationContext))
        {
            return context;
        }

        TaskScheduler scheduler = TaskScheduler.Current;
        return scheduler == TaskScheduler.Default ? null : scheduler;
    }

    private static Action<object?> InCurrentContext(Action<object?> action) => ExecutionContext.Capture() is { } context
        ? state => ExecutionContext.Run(context, action.Invoke, state)
        : action;

    private static bool TryPost(object target, Waiter owner)
    {
        Posted? posted = null;
        try
        {
            posted = new Posted(owner);

            // The answering thread's AsyncLocal values are not the caller's to see.
            using AsyncFlowControl flow = ExecutionContext.SuppressFlow();
            if (target is SynchronizationContext context)
            {
                context.Post(Posted.Run, posted);
            }
            else
            {
                Task.Factory.StartNew(
                    Posted.Run,
                    posted,
                    CancellationToken.None,
                    TaskCreationOptions.DenyChildAttach,
                    (TaskScheduler)target);
            }

            return true;
        }
        catch (Exception)
        {
            // It may have thrown after it had queued the continuation, or had run it.
            return posted is not null && posted.Claim() is null;
        }
    }

    /// <summary>Makes sure that a continuation runs once, whatever its scheduler does.</summary>
    private sealed class Posted(Waiter waiter)
    {
        private Waiter? waiter = waiter;

        public static void Run(object? posted) => ((Posted)posted!).Claim()?.RunQueued();

        public Waiter? Claim() => Interlocked.Exchange(ref waiter, null);
    }
}
