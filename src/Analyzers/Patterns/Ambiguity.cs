using JoinGen.Analyzers.Spaces;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Analyzers.Patterns;

/// <summary>Finds a call for which only the order of declaration chooses between two rules.</summary>
internal sealed class Ambiguity(BoundClass bound, Budget budget)
{
    private (BoundRule Rule, Match Match)? latest;

    public string? SharedCall(BoundRule first, BoundRule second)
    {
        if (first.Model.Rank != second.Model.Rank
            || MayMeetOtherClasses(second)
            || !IsComparable(first.Model)
            || !IsComparable(second.Model)
            || !first.Model.Atoms.All(atom => CountOn(first.Model, atom.Channel) == CountOn(second.Model, atom.Channel))

            // One method with two patterns runs whichever wins.
            || (first.Attribute.Parent!.Parent == second.Attribute.Parent!.Parent && first.Method.Parameters.IsEmpty))
        {
            return null;
        }

        Match match = (latest?.Rule == second ? latest : latest = (second, new Match(bound, second, budget))).Value.Match;
        var prover = new Solver(match.Space, Realism.AnyValue, budget);
        Rival[] pairings = [.. match.Pairings(first, match.Messages, Timing.Same).Where(pairing => pairing.TakesTheSame)];
        foreach (Rival rival in pairings.Where(rival => !prover.IsImpossible(match.Fits & rival.Fits)))
        {
            // As in a switch, a narrower case may come first.
            if (!IsProvablyWider(first, second))
            {
                return null;
            }

            Formula isOpenContest = !Rival.Any(
                match
                    .BetterRules()
                    .Concat(match.EqualRules().Where(other => !other.HasSameDistance && !other.HasDistanceOf(rival)))
                    .Where(other => other.Rule != first))
                & Formula.Any(match.RivalsBeforeLastEvent().Select(history => !Rival.Any(history)));
            Example? example = new Solver(match.Space, Realism.PossibleTypes, budget)
                .FindExample(
                    match.Fits & rival.Fits & isOpenContest,
                    found => found.Distance(match.Distances, Tested(first)) is { } distance
                        && distance == found.Distance(rival.Distances, Tested(first)));
            if (example is not null)
            {
                return example.Show(match.Messages);
            }
        }

        return null;
    }

    /// <summary>A guard may exclude the other rule, and the messages of groups and absences are not all in view.</summary>
    private static bool IsComparable(Rule rule) =>
        rule is { Guard: null, Order: [] } && rule.Atoms.All(atom => !atom.IsOldest && !atom.Kind.IsNegative() && atom.Size is null);

    /// <summary>A rule that is attached later may take the very call that both fit.</summary>
    private bool MayMeetOtherClasses(BoundRule rule) => bound.NamesOpenChannel(rule);

    private static int CountOn(Rule rule, int channel) => rule.Atoms.Count(atom => atom.Channel == channel);

    /// <summary>The interfaces that rules of this rank test, which set the distances between them.</summary>
    private IEnumerable<TypePattern> Tested(BoundRule rule) =>
        bound.Rules
            .Where(other => other.Model.Rank == rule.Model.Rank)
            .SelectMany(other => other.Model.Atoms)
            .SelectMany(atom => atom.AllPatterns)
            .OfType<TypePattern>();

    /// <summary>Whether some call fits the first rule and not the second.</summary>
    private bool IsProvablyWider(BoundRule first, BoundRule second)
    {
        var match = new Match(bound, first, budget);
        return new Solver(match.Space, Realism.PossibleTypes, budget).FindExample(
            match.Fits & !Rival.Any(match.Pairings(second, match.Messages, Timing.Same))) is not null;
    }
}
