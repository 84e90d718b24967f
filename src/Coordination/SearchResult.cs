namespace JoinGen.Coordination;

/// <summary>What a search of all executions found.</summary>
/// <typeparam name="TState">What is left at the end of an execution.</typeparam>
public sealed class SearchResult<TState>
{
    internal SearchResult(bool isComplete, int states, IReadOnlyList<Outcome<TState>> outcomes, IReadOnlyList<string> warnings)
    {
        IsComplete = isComplete;
        States = states;
        Outcomes = outcomes;
        Warnings = warnings;
    }

    /// <summary>False if the search stopped at a limit, so that there may be more outcomes.</summary>
    public bool IsComplete { get; }

    /// <summary>How many different states it found.</summary>
    public int States { get; }

    /// <summary>The different ways to end, successes first, each with a shortest trace.</summary>
    public IReadOnlyList<Outcome<TState>> Outcomes { get; }

    /// <summary>The errors that undid a reaction or stopped an agent on some path.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
