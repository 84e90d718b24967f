using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.CodeFixes.Rules;

internal static class BoundRules
{
    /// <summary>Whether the method can be changed or removed with nothing but this rule noticing.</summary>
    public static bool IsSoleUseOfMethod(this BoundRule rule, Site site) =>
        rule.Method is { DeclaredAccessibility: Accessibility.Private, IsPartialDefinition: false }
            && rule.Method.Attributes(Symbols.WhenAttribute).Count() == 1
            && !site.IsUsed(rule.Method);

    /// <summary>The operands of the outermost <c>and</c>s, without <c>_</c>.</summary>
    public static IEnumerable<Pattern> Conjuncts(this Pattern pattern) => pattern switch
    {
        AndPattern both => [.. both.Left.Conjuncts(), .. both.Right.Conjuncts()],
        AnyPattern => [],
        _ => [pattern],
    };

    /// <summary>The pattern with each variable put through a function.</summary>
    public static Pattern MapVariables(this Pattern pattern, Func<VariablePattern, Pattern> map) => pattern switch
    {
        VariablePattern variable => map(variable),
        AndPattern both => both with { Left = both.Left.MapVariables(map), Right = both.Right.MapVariables(map) },
        PartsPattern whole =>
            whole with { Parts = [.. whole.Parts.Select(part => part with { Pattern = part.Pattern.MapVariables(map) })] },
        ListPattern list => list with { Items = [.. list.Items.Select(item => item.MapVariables(map))] },
        _ => pattern,
    };

    public static Pattern And(this IEnumerable<Pattern> patterns) =>
        patterns
            .SelectMany(Conjuncts)
            .Distinct()
            .DefaultIfEmpty(AnyPattern.Instance)
            .Aggregate((left, right) => new AndPattern(left, right, null));
}
