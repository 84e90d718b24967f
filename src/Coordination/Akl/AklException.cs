namespace JoinGen.Coordination.Akl;

/// <summary>A run has met a type error, or passed a limit; or a process behind a stream has failed or is stuck.</summary>
public sealed class AklException : Exception
{
    internal AklException(string message, bool isLimit = false)
        : base(message) => IsLimit = isLimit;

    /// <summary>Whether a limit of steps, memory or size was the cause.</summary>
    public bool IsLimit { get; }
}
