using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Patterns;

/// <summary>JG2011: rules for which no index finds the match at once. It asks the generator's own planner.</summary>
internal static class Searches
{
    public static IEnumerable<Diagnostic> Find(BoundClass bound)
    {
        foreach (RulePlan rule in new ClassPlan(bound.Model).Rules)
        {
            if (Costs.DescribeSearch(rule, quote: "'") is { } what)
            {
                yield return Diagnostic.Create(
                    Warnings.Search,
                    bound.Rules[rule.Index].Source.Locate(),
                    $"To match '{rule.Model.Name}', a call may try {what}, under the lock. "
                    + "If many can be pending, join on a shared variable, or add an 'orderby' or an 'oldest'");
            }
        }
    }
}
