namespace JoinGen;

/// <summary>A replying call fits no rule, whatever else arrives, so it would wait for ever.</summary>
public sealed class UnmatchedCallException : InvalidOperationException
{
    internal UnmatchedCallException(PendingMessage call)
        : base($"No rule of {call.Table.ClassName} takes the call {call}.") => Call = call;

    /// <summary>The channel and the arguments of the call.</summary>
    public PendingMessage Call { get; }
}
