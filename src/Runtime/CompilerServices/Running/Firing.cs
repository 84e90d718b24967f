using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// One match, from the moment its messages are taken until its rule has ended and its callers are answered. Each rule has
/// a generated, pooled subclass that holds the messages; it is its own work item.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class Firing : Poolable
{
    private JoinCore core = null!;
    private JoinRule rule = null!;
    private CallerList callers;

    /// <summary>Whether it wants to be told of each message that it takes.</summary>
    public bool IsTraced => Trace is not null;

    internal FiringTrace? Trace { get; private set; }

    /// <summary>Whether the rule, which is about to return, has been given its next match.</summary>
    internal bool IsRepeating { get; private set; }

    internal JoinCore Owner => core;

    internal JoinRule Rule => rule;

    /// <summary>Copies of the messages that the rule took.</summary>
    internal PendingMessage[] Messages => Array.ConvertAll(GetMessages(), message => new PendingMessage(core.Table, message));

    /// <summary>The object whose rule this is.</summary>
    protected JoinCore Core => core;

    /// <summary>Whether a state message that the rule took has not been sent again.</summary>
    protected virtual bool HoldsState => false;

    /// <summary>Tells a traced firing that it takes the message of the call in progress.</summary>
    public void TraceCall(int channel) => Trace!.Add(channel, MessageOrigin.Here);

    /// <summary>For a host that runs the rule itself, perhaps several times, and then calls <see cref="End"/>.</summary>
    internal ValueTask AttemptAsync()
    {
        RuleMetrics.Fired(rule);
        return Trace is null ? InvokeAsync() : InvokeTracedAsync(Trace);
    }

    /// <summary>Lets go of a firing that has ended, or that will not run.</summary>
    internal void Discard(bool hasEndedWell = false)
    {
        // Read first: once this object is back in its pool, another thread may fill it.
        JoinCore owner = Root;
        RunningRules ended = counted;
        callers.Clear();
        core = null!;
        context = null;
        Trace = null;
        returned = 0;
        hasGivenBack = false;
        isGivingBack = false;
        counted = RunningRules.None;
        Recycle();

        // The count goes last, so that whoever waits for the object to be idle finds all of this done.
        bool isKept = hasEndedWell && ended == RunningRules.OnItsOwn && Dispatcher.TryKeepCount(owner);
        if (ended != RunningRules.None && !isKept)
        {
            owner.RuleEnded(ended);
        }
    }

    /// <summary>
    /// For a rule's last statement, which sends its state and has found another match of the same rule. Returns the firing that is
    /// running, to be filled with that match, unless its turn on the thread is over.
    /// </summary>
    protected static Firing? TryRepeat(JoinCore core, int rule)
    {
        Firing? running = Dispatcher.TryExtendTurn();
        if (running?.core != core || running.rule != core.Table.Rules[rule])
        {
            return null;
        }

        // Each traced match needs a span, and so a firing, of its own.
        if (running.IsTraced | Tracing.IsOn)
        {
            return null;
        }

        running.IsRepeating = true;
        return running;
    }

    /// <summary>Names the object and the rule. Comes before all else.</summary>
    protected void Begin(JoinCore core, int rule)
    {
        if (IsRepeating)
        {
            return;
        }

        this.core = core;
        isHosted = core.IsHosted;
        isOfRoot = core.Root == core;

        // A pooled firing serves the same rule each time.
        this.rule ??= core.Table.Rules[rule];
        if (Tracing.IsOn)
        {
            Trace = new FiringTrace(this.rule);
        }
    }

    /// <summary>Makes the scope of this firing's services.</summary>
    protected ServiceScope CreateScope() => new(core, rule);

    /// <summary>Adds a caller that gets the rule's result.</summary>
    protected void Answers(Waiter caller) => Add(caller, CallerRole.GetsResult);

    /// <summary>Adds a caller that goes on when the rule ends.</summary>
    protected void Releases(Waiter caller) => Add(caller, CallerRole.ReleasedAtEnd);

    /// <summary>Adds a caller that the rule answers itself.</summary>
    protected Reply<T> ReplyTo<T>(Waiter<T> caller)
    {
        long ticket = caller.Ticket.Issue(core);
        Add(caller, CallerRole.HasReply, ticket);
        return new Reply<T>(caller, ticket);
    }

    /// <summary>Adds a caller that the rule releases itself.</summary>
    protected Reply ReleaseOf(Waiter<NoValue> caller) => new(ReplyTo(caller));

    /// <summary>Adds the callers of a group, which the rule answers itself.</summary>
    protected Reply<T>[] RepliesTo<TMessage, T>(TMessage[] group, Func<TMessage, Waiter<T>> callerOf) =>
        Array.ConvertAll(group, message => ReplyTo(callerOf(message)));

    /// <summary>Adds the callers of a group, which the rule releases itself.</summary>
    protected Reply[] ReleasesOf<TMessage>(TMessage[] group, Func<TMessage, Waiter<NoValue>> callerOf) =>
        Array.ConvertAll(group, message => ReleaseOf(callerOf(message)));

    /// <summary>Gives the rule's result to the callers that wait for it.</summary>
    protected ValueTask Answer<T>(T result)
    {
        // A caller that goes on must find the span ended.
        Trace?.End(failure: null);
        GiveBackAfterSuccess();
        callers.Answer(result);
        if (rule.Row is { GivesBack: true, IsAsync: true })
        {
            // The rule may end on another thread, which would know nothing of what this one has held back.
            InlineRules.RunHeldBack();
        }

        return default;
    }

    /// <summary>Gives the rule's result, once it is there, to the callers that wait for it.</summary>
    protected ValueTask AnswerAsync<T>(ValueTask<T> result)
    {
        return result.IsCompletedSuccessfully ? Answer(result.Result) : AnswerLaterAsync(result);

        async ValueTask AnswerLaterAsync(ValueTask<T> pending)
        {
            T value = await pending.ConfigureAwait(continueOnCapturedContext: core.IsHosted);
            await Answer(value).ConfigureAwait(false);
        }
    }

    /// <summary>Calls the rule's method.</summary>
    protected abstract ValueTask InvokeAsync();

    /// <summary>Boxes the messages that the rule took.</summary>
    protected abstract IMessage[] GetMessages();

    /// <summary>Puts back each state message that the rule has not sent again.</summary>
    protected virtual void RestoreState()
    {
    }

    /// <summary>Forgets the messages and returns this object to its pool.</summary>
    protected abstract void Recycle();

    private void Add(Waiter caller, CallerRole role, long ticket = 0)
    {
        if (isHosted)
        {
            caller.Host = core.Host;
        }

        callers.Add(caller, role, ticket);
    }

    private void Run()
    {
        Announce();
        try
        {
            ValueTask body = Trace is null ? InvokeWhileRepeatingAsync() : InvokeTracedAsync(Trace);
            if (!body.IsCompleted)
            {
                // The call that the rule was part of returns now, so closing must wait for the rule itself.
                CountAs(RunningRules.OnItsOwn);
                _ = EndLaterAsync(body);
                return;
            }

            body.GetAwaiter().GetResult();
        }
        catch (Exception exception)
        {
            IsRepeating = false;
            End(exception);
            return;
        }

        End(null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ValueTask InvokeWhileRepeatingAsync()
    {
        while (true)
        {
            ValueTask body = InvokeAsync();
            if (!IsRepeating || !body.IsCompleted)
            {
                return body;
            }

            body.GetAwaiter().GetResult();
            IsRepeating = false;

            // The next match must not see what this one has left in the thread's context.
            Contexts.Reset(Contexts.Empty!);
            Announce();
        }
    }

    /// <summary>As an async method, it also gives the thread its own current span back as soon as the rule first awaits.</summary>
    private async ValueTask InvokeTracedAsync(FiringTrace trace)
    {
        trace.Begin();
        try
        {
            await InvokeAsync().ConfigureAwait(continueOnCapturedContext: core.IsHosted);
        }
        catch (Exception exception)
        {
            trace.End(exception);
            throw;
        }

        trace.End(failure: null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Announce()
    {
        if (RuleMetrics.CountsFirings | isHosted)
        {
            RuleMetrics.Fired(rule);
            core.Host?.RuleStarting(this);
        }
    }

    private async Task EndLaterAsync(ValueTask body)
    {
        Exception? failure = null;
        try
        {
            await body.ConfigureAwait(continueOnCapturedContext: core.IsHosted);
        }
        catch (Exception exception)
        {
            failure = exception;
        }

        End(failure);
    }
}
