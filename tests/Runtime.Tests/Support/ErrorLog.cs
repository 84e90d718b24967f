using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Support;

internal sealed class ErrorLog
{
    public ConcurrentQueue<RuleFailure> Failures { get; } = new();

    public JoinOptions Options => new() { OnError = Failures.Enqueue };
}

/// <summary>An exception that only a test's own code throws.</summary>
internal sealed class PlannedException() : Exception("As planned.");
