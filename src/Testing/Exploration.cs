namespace JoinGen.Testing;

/// <summary>What the explorer found.</summary>
public sealed class Exploration
{
    internal Exploration(
        string? incompleteReason,
        int schedules,
        IReadOnlySet<string> outcomes,
        IReadOnlyList<string> unfiredRules,
        ExplorationFailure? failure)
    {
        IncompleteReason = incompleteReason;
        Schedules = schedules;
        Outcomes = outcomes;
        UnfiredRules = unfiredRules;
        Failure = failure;
    }

    /// <summary>True only if every schedule was covered, and none failed.</summary>
    public bool IsComplete => IncompleteReason is null;

    /// <summary>Why the search is not complete, such as a limit or a real timer. Null if it is.</summary>
    public string? IncompleteReason { get; }

    /// <summary>How many schedules were run.</summary>
    public int Schedules { get; }

    /// <summary>The distinct observations, in ordinal order: for each schedule that ended well, its values joined by <c>", "</c>.</summary>
    public IReadOnlySet<string> Outcomes { get; }

    /// <summary>The names of the rules, of the objects that were called, that ran in no schedule.</summary>
    public IReadOnlyList<string> UnfiredRules { get; }

    /// <summary>The first failure, or null.</summary>
    public ExplorationFailure? Failure { get; }

    /// <summary>Fails the test, with the failure's trace as the message, if there was one.</summary>
    /// <exception cref="ExplorationFailedException">A schedule failed.</exception>
    public void ThrowIfFailed()
    {
        if (Failure is not null)
        {
            throw new ExplorationFailedException(Failure);
        }
    }

    /// <summary>Sums up the exploration, or tells its failure.</summary>
    public override string ToString()
    {
        string verdict = IsComplete ? "Complete" : "Incomplete";
        return Failure?.ToString() ?? $"{verdict}: {Schedules} schedules, {Outcomes.Count} outcomes. {IncompleteReason}".TrimEnd();
    }
}
