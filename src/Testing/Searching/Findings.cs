using JoinGen.CompilerServices;

namespace JoinGen.Testing;

/// <summary>What the runs of an exploration add up to.</summary>
internal sealed class Findings
{
    private readonly SortedSet<string> outcomes = new(StringComparer.Ordinal);
    private readonly HashSet<RuleTable> tables = [];
    private readonly HashSet<JoinRule> fired = [];

    public int Schedules { get; private set; }

    public void Add(Run run)
    {
        Schedules++;

        // The thread of an abandoned run may still be writing to it.
        if (run.IsAbandoned)
        {
            return;
        }

        tables.UnionWith(run.Tables);
        fired.UnionWith(run.Fired);
        if (run.Problem is null)
        {
            outcomes.Add(run.Outcome);
        }
    }

    public Exploration Conclude(bool isComplete, ExplorationFailure? failure)
    {
        // A multimethod belongs to no object, so its firings are not seen.
        IEnumerable<JoinRule> unfired = tables.SelectMany(table => table.Rules).Where(rule => !fired.Contains(rule) && !rule.Table.Channels[rule.Row.Atoms[0].Channel].IsStatic);
        return new Exploration(isComplete, Schedules, outcomes, [.. unfired.Select(rule => rule.Name).Distinct()], failure);
    }
}
