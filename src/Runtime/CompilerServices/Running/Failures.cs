namespace JoinGen.CompilerServices;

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
            Exception both = exception == failure.Exception ? exception : new AggregateException("OnError threw.", exception, failure.Exception);
            core.Lifetime.Fault(new RuleFailure(failure.Rule, both, failure.Messages));
        }

        return true;
    }
}
