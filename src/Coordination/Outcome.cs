namespace JoinGen.Coordination;

/// <summary>How an execution ended.</summary>
public enum OutcomeStatus
{
    /// <summary>No step is left, and no agent waits.</summary>
    Success,

    /// <summary>No step is left, and an agent still waits.</summary>
    Failure,

    /// <summary>The execution was stopped at a limit.</summary>
    Incomplete,
}

/// <summary>The end of one execution.</summary>
/// <typeparam name="TState">What is left.</typeparam>
public sealed class Outcome<TState>
{
    private readonly Lazy<IReadOnlyList<string>> trace;

    internal Outcome(OutcomeStatus status, TState state, Func<IReadOnlyList<string>> trace)
    {
        Status = status;
        State = state;
        this.trace = new(trace);
    }

    /// <summary>How it ended.</summary>
    public OutcomeStatus Status { get; }

    /// <summary>What is left.</summary>
    public TState State { get; }

    /// <summary>The steps that lead here, in words.</summary>
    public IReadOnlyList<string> Trace => trace.Value;
}
