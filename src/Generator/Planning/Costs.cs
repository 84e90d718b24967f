using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Tells what a rule's searches cost, for the generated comments and for the analyzer's suggestion.</summary>
internal static class Costs
{
    /// <summary>The atoms whose messages or keys some search of the rule tries one after another. Empty if the backlog does not matter.</summary>
    public static Atom[] TriedInTurn(RulePlan rule) => (rule.Atoms[0].Channel.Group?.Searches ?? [])
        .Where(search => search.Rule == rule)
        .Select(search => search.Steps.Where(step => step.Breadth is Breadth.FirstThatFits or Breadth.All).Select(step => step.Atom.Model).Distinct().ToArray())
        .OrderByDescending(atoms => atoms.Length)
        .FirstOrDefault() ?? [];

    public static string Describe(RulePlan rule) => TriedInTurn(rule) switch
    {
        [] => rule.Atoms.Any(atom => atom.Order == IndexOrder.Sorted) || rule.Atoms[0].Channel.Group?.ReadySets.Exists(ready => ready.Members[0].Atom.Rule == rule) == true
            ? "O(log n) for each message"
            : "O(1) for each message",
        [var only] => $"at worst, each pending {only.Text} is tried",
        var several => $"at worst, each combination of {string.Join(" and ", several.Select(atom => atom.Text))} is tried",
    };
}
