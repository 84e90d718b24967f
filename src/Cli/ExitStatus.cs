namespace JoinGen.Cli;

internal enum ExitStatus
{
    Success = 0,
    Failure = 1,
    BadInput = 2,
    LimitReached = 3,
    Interrupted = 130,
}

/// <summary>A mistake on the command line, or in a file that is no script.</summary>
internal sealed class UsageException(string message) : Exception(message);
