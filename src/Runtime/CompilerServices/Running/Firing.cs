using System.ComponentModel;
using System.Runtime.ExceptionServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// One match, from the moment its messages are taken until its rule has ended and its callers are answered. Each rule has
/// a generated, pooled subclass that holds the messages; it is its own thread-pool work item.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class Firing : Poolable
{
    private JoinCore core = null!;
    private JoinRule rule = null!;
    private Caller[] callers = [];
    private int callerCount;

    private enum Role
    {
        GetsResult,
        ReleasedAtEnd,
        HasReply,
    }

    internal JoinCore Owner => core;

    internal JoinRule Rule => rule;

    /// <summary>Copies of the messages that the rule took.</summary>
    internal PendingMessage[] Messages => Array.ConvertAll(GetMessages(), message => new PendingMessage(core.Table, message));

    /// <summary>The object whose rule this is.</summary>
    protected JoinCore Core => core;

    /// <summary>Whether a state message that the rule took has not been sent again.</summary>
    protected virtual bool HoldsState => false;

    private ReadOnlySpan<Caller> Callers => callers.AsSpan(0, callerCount);

    /// <summary>Ends a rule that threw while generated code ran it inside a call.</summary>
    public void Fail(Exception exception)
    {
        place = Place.InCall;
        End(exception);
    }

    /// <summary>For a host that runs the rule itself, perhaps several times, and then calls <see cref="End"/>.</summary>
    internal ValueTask AttemptAsync()
    {
        RuleMetrics.Fired(rule);
        return InvokeAsync();
    }

    /// <summary>Lets go of a firing that has ended, or that will not run.</summary>
    internal void Discard()
    {
        JoinCore? counter = isCounted ? core : null;
        callers.AsSpan(0, callerCount).Clear();
        (core, callerCount, isCounted) = (null!, 0, false);
        Recycle();
        counter?.RuleEnded();
    }

    /// <summary>Names the object and the rule. Comes before all else.</summary>
    protected void Begin(JoinCore core, int rule)
    {
        this.core = core;
        this.rule = core.Table.Rules[rule];
    }

    /// <summary>Adds a caller that gets the rule's result.</summary>
    protected void Answers(Waiter caller) => Add(new Caller(caller, Role.GetsResult, 0));

    /// <summary>Adds a caller that goes on when the rule ends.</summary>
    protected void Releases(Waiter caller) => Add(new Caller(caller, Role.ReleasedAtEnd, 0));

    /// <summary>Adds a caller that the rule answers itself.</summary>
    protected Reply<T> ReplyTo<T>(Waiter<T> caller)
    {
        long ticket = caller.IssueTicket(core);
        Add(new Caller(caller, Role.HasReply, ticket));
        return new Reply<T>(caller, ticket);
    }

    /// <summary>Adds a caller that the rule releases itself.</summary>
    protected Reply ReleaseOf(Waiter<NoValue> caller) => new(ReplyTo(caller));

    /// <summary>Adds the callers of a group, which the rule answers itself.</summary>
    protected Reply<T>[] RepliesTo<TMessage, T>(TMessage[] group, Func<TMessage, Waiter<T>> callerOf) => Array.ConvertAll(group, message => ReplyTo(callerOf(message)));

    /// <summary>Adds the callers of a group, which the rule releases itself.</summary>
    protected Reply[] ReleasesOf<TMessage>(TMessage[] group, Func<TMessage, Waiter<NoValue>> callerOf) => Array.ConvertAll(group, message => ReleaseOf(callerOf(message)));

    /// <summary>Gives the rule's result to the callers that wait for it.</summary>
    protected ValueTask Answer<T>(T result)
    {
        foreach (Caller caller in Callers)
        {
            if (caller.Role == Role.GetsResult)
            {
                ((Waiter<T>)caller.Waiter).Return(result);
            }
        }

        return default;
    }

    /// <summary>Gives the rule's result, once it is there, to the callers that wait for it.</summary>
    protected ValueTask AnswerAsync<T>(ValueTask<T> result)
    {
        return result.IsCompletedSuccessfully ? Answer(result.Result) : AnswerLaterAsync(result);

        async ValueTask AnswerLaterAsync(ValueTask<T> pending) => await Answer(await pending.ConfigureAwait(core.IsHosted)).ConfigureAwait(false);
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

    private void Add(Caller caller)
    {
        if (callerCount == callers.Length)
        {
            Array.Resize(ref callers, Math.Max(2, callerCount * 2));
        }

        caller.Waiter.Host = core.Host;
        callers[callerCount++] = caller;
    }

    private void Run()
    {
        if (core.IsObserved)
        {
            RuleMetrics.Fired(rule);
            core.Host?.RuleStarting(this);
        }

        try
        {
            ValueTask body = InvokeAsync();
            if (!body.IsCompleted)
            {
                CountAsRunning();
                KeepReplies();
                _ = EndLaterAsync(body);
                return;
            }

            body.GetAwaiter().GetResult();
        }
        catch (Exception exception)
        {
            End(exception);
            return;
        }

        End(null);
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

    internal void End(Exception? failure)
    {
        bool isHeard = true;
        if (failure is null)
        {
            ReleaseCallers();
            KeepReplies();
        }
        else
        {
            isHeard = Deliver(failure);
        }

        (JoinCore owner, bool wasCounted) = (core, isCounted);
        Discard();
        if (!isHeard && !wasCounted && owner.Status == JoinStatus.Closed)
        {
            // CloseAsync does not wait for a rule inside a call, so only that call is left to hear of this.
            ExceptionDispatchInfo.Throw(failure!);
        }
    }

    private void ReleaseCallers()
    {
        foreach (Caller caller in Callers)
        {
            if (caller.Role == Role.ReleasedAtEnd)
            {
                caller.Waiter.Release();
            }
        }
    }

    private void KeepReplies()
    {
        foreach (Caller caller in Callers)
        {
            if (caller.Role == Role.HasReply && caller.Waiter.IsUnanswered(caller.Ticket))
            {
                core.Lifetime.Keep(caller.Waiter, caller.Ticket);
            }
        }
    }

    /// <summary>Tells whoever can hear of a failure, or else faults the object. Returns whether anyone heard.</summary>
    private bool Deliver(Exception exception)
    {
        if (exception is OperationCanceledException && rule.Row.TakesToken && core.Lifetime.IsClosing)
        {
            RestoreState();
            FailCallers(core.Refusal());
            return true;
        }

        var failure = new RuleFailure(rule, exception, Messages);

        // The fault comes before the state goes back, or the rule would fire again at once.
        bool wouldRepeat = rule.TakesOnlyState && HoldsState;
        if (wouldRepeat)
        {
            core.Lifetime.Fault(failure);
        }

        RestoreState();

        // OnError comes first, so that a caller who sees the exception can count on it having been reported.
        bool isHeard = Failures.TellOnError(core, failure);
        isHeard |= FailCallers(exception);
        if (!isHeard && !wouldRepeat && (isCounted || core.Status != JoinStatus.Closed))
        {
            core.Lifetime.Fault(failure);
        }

        return isHeard;
    }

    private bool FailCallers(Exception exception)
    {
        bool isHeard = false;
        foreach (Caller caller in Callers)
        {
            if (caller.Role == Role.HasReply)
            {
                isHeard |= caller.Waiter.TryAbandon(caller.Ticket, exception);
            }
            else
            {
                caller.Waiter.Throw(exception);
                isHeard = true;
            }
        }

        return isHeard;
    }

    private readonly record struct Caller(Waiter Waiter, Role Role, long Ticket);
}
