namespace JoinGen.Testing;

/// <summary>Thrown by <see cref="Exploration.ThrowIfFailed"/>.</summary>
public sealed class ExplorationFailedException : Exception
{
    internal ExplorationFailedException(ExplorationFailure failure)
        : base(failure.ToString(), failure.Exception) => Failure = failure;

    /// <summary>The schedule that failed.</summary>
    public ExplorationFailure Failure { get; }
}
