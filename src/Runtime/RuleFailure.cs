namespace JoinGen;

/// <summary>An exception from a rule, or from user code that ran while its pattern was being matched.</summary>
public sealed class RuleFailure
{
    internal RuleFailure(JoinRule rule, Exception exception, IReadOnlyList<PendingMessage> messages)
    {
        Rule = rule;
        Exception = exception;
        Messages = messages;
    }

    /// <summary>The rule that failed.</summary>
    public JoinRule Rule { get; }

    /// <summary>What it threw.</summary>
    public Exception Exception { get; }

    /// <summary>The messages that the rule took, or that were being matched.</summary>
    public IReadOnlyList<PendingMessage> Messages { get; }

    /// <summary>Names the rule, its messages and the exception.</summary>
    public override string ToString() =>
        $"Rule {Rule.Name} failed{(Messages.Count > 0 ? " on " : "")}{string.Join(" & ", Messages)}: "
        + $"{Exception.GetType().Name}: {MessageOf(Exception)}";

    internal static string MessageOf(Exception exception)
    {
        try
        {
            return exception.Message;
        }
        catch (Exception broken)
        {
            // An override that throws must not hide the failure that this text reports.
            return $"<its Message threw {broken.GetType().Name}>";
        }
    }
}
