namespace JoinGen;

/// <summary>
/// The object has stopped, because of a failure that neither a caller nor <see cref="JoinOptions.OnError"/> could hear of.
/// <see cref="Exception.InnerException"/> is the cause.
/// </summary>
public sealed class JoinFaultedException : InvalidOperationException
{
    internal JoinFaultedException(string message, IReadOnlyList<RuleFailure> failures)
        : base(message, failures[0].Exception) => Failures = failures;

    /// <summary>The failure that stopped the object, then those of the rules that were still running.</summary>
    public IReadOnlyList<RuleFailure> Failures { get; }
}
