namespace JoinGen.CompilerServices;

/// <summary>Tells of failures. Nothing here throws, since it may run on a thread of the pool or of a timer.</summary>
internal static class Failures
{
    /// <summary>Counts a failure and passes it to <see cref="JoinOptions.OnError"/>. Returns whether there is one.</summary>
    public static bool TellOnError(JoinCore core, RuleFailure failure)
    {
        RuleMetrics.Failed(failure.Rule);
        if (core.Host?.Reports(failure) == true)
        {
            return true;
        }

        try
        {
            if (core.LoadOptions()?.OnError is not { } onError)
            {
                return false;
            }

            onError(failure);
        }
        catch (Exception exception)
        {
            Fault(core, WithBoth(failure, exception));
        }

        return true;
    }

    /// <summary>For a failure that no caller can hear of.</summary>
    public static void TellOnErrorOrFault(JoinCore core, RuleFailure failure)
    {
        if (!TellOnError(core, failure))
        {
            Fault(core, failure);
        }
    }

    /// <summary>
    /// Passes a message to <see cref="JoinOptions.OnDropped"/>. The best rule of its channel answers for what that throws.
    /// </summary>
    public static void TellOnDropped(JoinCore core, Action<PendingMessage> onDropped, PendingMessage message)
    {
        try
        {
            onDropped(message);
        }
        catch (Exception exception) when (core.Table.Rules is [var first, ..])
        {
            JoinRule? own = Array.Find(core.Table.Rules, rule => rule.Channels.Contains(message.Channel));
            TellOnErrorOrFault(core, new RuleFailure(own ?? first, exception, [message]));
        }
    }

    /// <summary>A clock belongs to no rule, so the first that has an <c>after</c> answers for it.</summary>
    public static void ReportOfClock(JoinCore core, Exception exception, bool isBroken)
    {
        try
        {
            var failure = new RuleFailure(core.Table.Rules.First(rule => rule.Row.Atoms.Any(atom => atom.IsTimed)), exception, []);
            if (isBroken)
            {
                TellOnErrorOrFault(core, failure);
            }
            else
            {
                TellOnError(core, failure);
            }
        }
        catch (OutOfMemoryException)
        {
            // The clock is tried again all the same.
        }
    }

    /// <summary>Stops an object that may have missed a match, since its callers could otherwise wait for ever.</summary>
    public static void FaultMatching(JoinCore core, Exception exception)
    {
        try
        {
            if (core.Table.Rules is [var rule, ..])
            {
                Fault(core, new RuleFailure(rule, exception, []));
            }
        }
        catch (OutOfMemoryException)
        {
            // It goes on, with all its messages.
        }
    }

    private static void Fault(JoinCore core, RuleFailure failure)
    {
        try
        {
            core.Lifetime.Fault(failure);
        }
        catch (OutOfMemoryException)
        {
            // There is no memory to stop the object with. It goes on, with all its messages.
        }
    }

    private static RuleFailure WithBoth(RuleFailure failure, Exception ofOnError)
    {
        try
        {
            return ofOnError == failure.Exception
                ? failure
                : new RuleFailure(failure.Rule, new AggregateException("OnError threw.", ofOnError, failure.Exception), failure.Messages);
        }
        catch (OutOfMemoryException)
        {
            return failure;
        }
    }
}
