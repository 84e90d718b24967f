using JoinGen.Testing.Objects;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>What the runs of an exploration add up to.</summary>
internal sealed class Findings(Shapes shapes)
{
    private readonly SortedSet<string> outcomes = new(StringComparer.Ordinal);

    public int Schedules { get; private set; }

    public void Add(Run run)
    {
        Schedules++;

        // The thread of an abandoned run may still be writing to it.
        if (!run.IsAbandoned && run.Problem is null)
        {
            outcomes.Add(run.Verdict.Outcome);
        }
    }

    /// <param name="omission">Why some schedules were not covered, or null if all were.</param>
    public Exploration Passed(string? omission) => new(omission, Schedules, outcomes, shapes.UnfiredRules, failure: null);

    public Exploration Failed(Run run, Problem problem) =>
        new("A schedule has failed.", Schedules, outcomes, shapes.UnfiredRules, new ExplorationFailure(run, problem));
}
