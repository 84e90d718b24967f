using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Tells what a rule's searches cost, for the generated comments and for the analyzer's suggestion.</summary>
internal static class Costs
{
    /// <summary>
    /// The atoms whose messages or keys some search of the rule tries one after another. Empty if the backlog does not matter.
    /// </summary>
    public static Atom[] TriedInTurn(RulePlan rule) => (rule.Atoms[0].Channel.Matcher?.Searches ?? [])
        .Where(search => search.Rule == rule)
        .Select(search => search.Steps
            .Where(step => step.Breadth is Breadth.FirstThatFits or Breadth.All)
            .Select(step => step.Atom.Model)
            .Distinct()
            .ToArray())
        .OrderByDescending(atoms => atoms.Length)
        .FirstOrDefault() ?? [];

    /// <summary>Those atoms in words, each between the given quotes. Null if there are none.</summary>
    public static string? DescribeSearch(RulePlan rule, string quote = "") => TriedInTurn(rule)
        .Select(atom => quote + atom.Text + quote)
        .ToArray() switch
    {
        [] => null,
        [var only] => $"each pending {only}",
        var several => $"each combination of {string.Join(" and ", several)}",
    };

    public static string Describe(RulePlan rule) =>
        DescribeSearch(rule) is { } search ? $"at worst, {search} is tried"
        : KeepsInOrder(rule) ? "O(log n) for each message"
        : "O(1) for each message";

    private static bool KeepsInOrder(RulePlan rule) =>
        rule.Atoms.Any(atom => atom.Order == IndexOrder.Sorted)
        || rule.Atoms[0].Channel.Matcher?.ReadySets.Exists(ready => ready.Members[0].Atom.Rule == rule) == true;
}
