using JoinGen.Analyzers.Spaces;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Analyzers.Patterns;

/// <summary>Proves that a rule can never fire.</summary>
internal sealed class Reachability(BoundClass bound, Budget budget)
{
    private readonly Lazy<HashSet<int>> unsent = new(() => UnsentChannels.Find(bound));

    /// <summary>The reason and the rules to blame, or null if there is no proof.</summary>
    public (string Reason, BoundRule[] Rivals)? WhyNever(BoundRule rule)
    {
        if (LacksMessages(rule.Model) is { } lack)
        {
            return (lack, []);
        }

        var match = new Match(bound, rule, budget);
        var solver = new Solver(match.Space, Realism.AnyValue, budget);
        if (solver.IsImpossible(match.Fits))
        {
            return ("no values fit its pattern. Correct the pattern, or remove the rule", []);
        }

        // Messages may pile up before such a rule is attached, and other classes' rules may take its rivals' first.
        if (bound.NamesOpenChannel(rule))
        {
            return null;
        }

        List<Rival> better = match.BetterRules();
        if (better.Count > 0 && solver.IsImpossible(match.Fits & !Rival.Any(better)))
        {
            BoundRule[] culprits = Culprits(better, rivals => match.Fits & !Rival.Any(rivals), solver);
            return ($"whatever fits it{Example(match)} goes to the better match {Names(culprits)}. Remove it, or raise its Priority",
                culprits);
        }

        List<List<Rival>> histories = match.RivalsBeforeLastEvent();
        List<Rival> all = [.. better, .. histories.SelectMany(history => history)];
        Formula Survives(ICollection<Rival> rivals) =>
            match.Fits & !Rival.Any(better.Where(rivals.Contains)) & Formula.Any(
                histories.Select(history => !Rival.Any(history.Where(rivals.Contains))));
        if (all.Count > better.Count && solver.IsImpossible(Survives(new HashSet<Rival>(all))))
        {
            BoundRule[] culprits = Culprits(all, Survives, solver);
            string when = match.Messages.Count > 1 ? "they can meet" : "its time comes";
            return ($"what it needs{Example(match)} is taken by {Names(culprits)} before {when}. "
                + $"Narrow {(culprits.Length > 1 ? "those rules" : "that rule")}, or remove this one",
                culprits);
        }

        return null;
    }

    private static string Names(BoundRule[] rules) => string.Join(" or ", rules.Select(rule => $"'{rule.Model.Name}'").Distinct());

    /// <summary>Drops each rule that the proof holds without, so that the message blames no bystander.</summary>
    private static BoundRule[] Culprits(List<Rival> rivals, Func<ICollection<Rival>, Formula> survives, Solver solver)
    {
        HashSet<Rival> needed = [.. rivals];
        foreach (IGrouping<BoundRule, Rival> rule in rivals.GroupBy(rival => rival.Rule).Reverse())
        {
            needed.ExceptWith(rule);
            if (!solver.IsImpossible(survives(needed)))
            {
                needed.UnionWith(rule);
            }
        }

        return [.. rivals.Where(needed.Contains).Select(rival => rival.Rule).Distinct().OrderBy(rule => rule.Attribute.SpanStart)];
    }

    private string Example(Match match) =>
        new Solver(match.Space, Realism.PossibleTypes, budget).FindExample(match.Fits)?.Show(match.Messages) is { } call
            ? $", such as '{call}',"
            : "";

    private string? LacksMessages(Rule rule)
    {
        foreach (IGrouping<int, Atom> atoms in rule.Atoms.Where(atom => atom.IsRequired).GroupBy(atom => atom.Channel))
        {
            Channel channel = bound.Model.Channels[atoms.Key];
            long needed = atoms.Sum(atom => Math.Max(1, atom.Size?.Least.Constant ?? 1));
            if (channel is { IsState: true, Key: null } && needed > 1)
            {
                return $"it needs {needed} messages of '{channel.Name}', a state channel, which has at most one. Use a plain channel";
            }

            // The call that completes a match is never pending, so it may exceed the limit by one.
            if (channel.Key is null && needed - 1 > channel.Limit)
            {
                return $"it needs {needed} messages of '{channel.Name}', whose Limit is {channel.Limit}. Raise the limit";
            }

            if (unsent.Value.Contains(atoms.Key))
            {
                return $"'{channel.Name}' is private, and nothing sends its first message. Call it, in the constructor if it is state";
            }
        }

        return null;
    }
}
