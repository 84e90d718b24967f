using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.CodeFixes.Rules;

/// <summary>Rules for the messages that fit both of two rules over the same channels.</summary>
internal static class Overlap
{
    private const int MostPairings = 6;

    /// <summary>One for each way to pair their atoms, of which there are several if a channel repeats.</summary>
    public static IEnumerable<NewRule> Rules(BoundClass bound, BoundRule first, BoundRule second, ShortNames names) =>
        Pairings(first.Model, second.Model, [])
            .Take(MostPairings)
            .Select(pairing => Rule(bound, first.Model, second, pairing, names))
            .GroupBy(rule => rule.Pattern)
            .Select(same => same.First());

    /// <summary>For each atom of the second rule, the index of its partner in the first.</summary>
    private static IEnumerable<int[]> Pairings(Rule first, Rule second, int[] chosen) => chosen.Length == second.Atoms.Count
        ? [chosen]
        : Enumerable.Range(0, first.Atoms.Count)
        .Where(i => !chosen.Contains(i)
            && first.Atoms[i].Channel == second.Atoms[chosen.Length].Channel
            && first.Atoms[i].Kind == second.Atoms[chosen.Length].Kind)
        .SelectMany(i => Pairings(first, second, [.. chosen, i]));

    private static NewRule Rule(BoundClass bound, Rule first, BoundRule second, int[] pairing, ShortNames names)
    {
        var rule = new NewRule(bound, names, first.Rank.Priority);
        Dictionary<string, VariablePattern> ofFirst =
            Shared(first).ToDictionary(variable => variable.Name, variable => rule.Declare(variable.Name, variable.Type));
        Dictionary<string, VariablePattern> ofSecond = Shared(second.Model).ToDictionary(
            variable => variable.Name,
            variable => Twin(variable) ?? rule.Declare(variable.Name, variable.Type));
        for (int i = 0; i < pairing.Length; i++)
        {
            Atom atom = second.Model.Atoms[i];
            rule.Add(
                bound.Model.Channels[atom.Channel],
                first.Atoms[pairing[i]].Arguments.Zip(
                    atom.Arguments,
                    (left, right) => new[] { Keep(ofFirst, left), Keep(ofSecond, right) }.And()),
                atom.Kind,
                second.Syntax.Atoms[i].Delay is { Span: var delay } ? second.Source.Text.Substring(delay.Start, delay.Length) : null);
        }

        return rule;

        // Two variables that stand for one argument are one variable.
        VariablePattern? Twin(Variable variable) => second.Model.Atoms
            .SelectMany((atom, i) => atom.Arguments.Zip(
                first.Atoms[pairing[i]].Arguments,
                (own, other) => NamesIn(own).Contains(variable.Name) ? NamesIn(other) : []))
            .SelectMany(others => others)
            .Where(ofFirst.ContainsKey)
            .Select(name => ofFirst[name])
            .FirstOrDefault();
    }

    private static IEnumerable<string> NamesIn(Pattern argument) =>
        argument.Conjuncts().OfType<VariablePattern>().Select(variable => variable.Name);

    /// <summary>The variables that test something, by standing in two places.</summary>
    private static IEnumerable<Variable> Shared(Rule rule) =>
        rule.Variables.Where(variable =>
            rule.Atoms.SelectMany(atom => atom.AllPatterns).OfType<VariablePattern>().Count(use => use.Name == variable.Name) > 1);

    private static Pattern Keep(Dictionary<string, VariablePattern> shared, Pattern argument) =>
        argument.MapVariables(variable => shared.TryGetValue(variable.Name, out VariablePattern? kept) ? kept : AnyPattern.Instance);
}
