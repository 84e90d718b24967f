using System.Runtime.ExceptionServices;

namespace JoinGen.CompilerServices;

// Ends a rule: releases its callers, or puts back its state and tells of its failure.
public abstract partial class Firing
{
    // For a rule that is over, and whose end has been put off.
    private bool isEnding;
    private bool wasHeard;
    private Exception? unreported;

    /// <summary>Ends a rule that threw while generated code ran it inside a call.</summary>
    public void Fail(Exception exception)
    {
        place = Place.InCall;
        End(exception);
    }

    /// <summary>It throws only into a call that the rule is part of, and only if nobody else is left to hear of its failure.</summary>
    internal void End(Exception? failure)
    {
        bool isForCallToHear = false;
        bool mayHaveHeldBack = failure is not null || rule.Row.GivesBack;
        try
        {
            if (failure is null)
            {
                GiveBackAfterSuccess();
                callers.Release(core);
            }
            else if (HasStoppedOnClosingToken(failure))
            {
                GiveBackMessages();
            }
            else if (HasStoppedOnCallerToken(failure))
            {
                PutBackState(Messages);
                callers.Fail(failure);
            }
            else
            {
                isForCallToHear = !Report(failure);
            }
        }
        catch (OutOfMemoryException)
        {
            EndWhenMemoryIsBack(failure);
            return;
        }

        if (!IsLeftToHost)
        {
            Discard(hasEndedWell: failure is null);
        }

        if (mayHaveHeldBack)
        {
            InlineRules.RunHeldBack();
        }

        if (isForCallToHear)
        {
            ExceptionDispatchInfo.Throw(failure!);
        }
    }

    private bool HasStoppedOnClosingToken(Exception exception) =>
        exception is OperationCanceledException && rule.Row.TakesToken && core.Lifetime.IsClosing;

    /// <summary>That is no failure, unless it has cost a one-way message.</summary>
    private bool HasStoppedOnCallerToken(Exception exception) =>
        exception is OperationCanceledException && CallerToken.IsCancellationRequested && UsedUp(Messages).Length == 0;

    /// <summary>Its callers do not wait for the memory, since they may be the ones to free it.</summary>
    private void EndWhenMemoryIsBack(Exception? failure)
    {
        CountAs(RunningRules.OnItsOwn);
        if (failure is not null)
        {
            wasHeard |= callers.Fail(failure);
        }

        MemoryShortage.Note();
        EndOnPool(failure);
        InlineRules.RunHeldBack();
    }

    private void EndOnPool(Exception? failure)
    {
        isEnding = true;
        unreported = failure;
        WorkQueue.Add(this);
    }

    private void ResumeEnding()
    {
        MemoryShortage.LetPass();
        Exception? failure = unreported;
        isEnding = false;
        unreported = null;
        End(failure);
    }

    private void GiveBackMessages()
    {
        Exception refusal = core.Refusal();
        PendingMessage[] messages = Messages;
        PutBackState(messages);
        core.Lifetime.GiveBack(UsedUp(messages));
        callers.Fail(refusal);
        wasHeard = false;
    }

    /// <summary>Tells whoever can hear of a failure, or else faults the object. Returns false if it is too late even for that.</summary>
    private bool Report(Exception exception)
    {
        // All that allocates comes first, and can be done again.
        PendingMessage[] messages = Messages;
        var failure = new RuleFailure(rule, exception, messages);
        Lifetime lifetime = core.Lifetime;

        // The fault comes before the state goes back, or the rule would fire again at once.
        bool wouldRepeat = WouldFireAgainOn(messages) && HoldsState;
        if (wouldRepeat)
        {
            lifetime.Fault(failure);
        }

        PutBackState(messages);

        // OnError comes first, so that a caller who sees the exception can count on it having been reported.
        bool isHeard = Failures.TellOnError(core, failure);
        isHeard |= callers.Fail(exception);
        isHeard |= wasHeard;
        wasHeard = false;
        if (isHeard)
        {
            return true;
        }

        // CloseAsync does not wait for a rule inside a call, so only that call may be left to hear of this.
        if (counted != RunningRules.OnItsOwn && core.Status == JoinStatus.Closed)
        {
            return false;
        }

        if (!wouldRepeat)
        {
            lifetime.Fault(failure);
        }

        return true;
    }

    /// <summary>
    /// The inline rules that this fires wait until the failure has been told. Else a backlog of failures would nest without end.
    /// </summary>
    private void PutBackState(PendingMessage[] messages)
    {
        // The failure is still to be told, so this rule is not about to end.
        Dispatcher.ForgetRunning();
        int outer = InlineRules.BeginPuttingBack();
        try
        {
            RestoreAll();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException && !core.IsHosted)
        {
            // A member that gives the state's timeout has failed. A faulted object does not read it, and keeps the state.
            core.Lifetime.Fault(new RuleFailure(rule, exception, messages));
            TryRestoreState();
        }
        finally
        {
            InlineRules.EndPuttingBack(outer);
        }
    }

    private void TryRestoreState()
    {
        try
        {
            RestoreAll();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The fault has this exception already, and the state among its messages.
        }
    }
}
