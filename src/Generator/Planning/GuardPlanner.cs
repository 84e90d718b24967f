using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Finds the parts of a guard that an index can serve. What matches never changes.</summary>
internal static class GuardPlanner
{
    /// <summary>
    /// Makes a key of each <c>x == y</c> between two messages, where <c>==</c> and <c>Equals</c> agree: x is made to stand in y's atom too.
    /// A chain of such comparisons becomes one key, and none of them need be tested.
    /// </summary>
    public static Rule ShareEqualVariables(Rule rule, List<SharedVariable> shared)
    {
        string KeyOf(string name) => shared.Find(other => other.InPlaceOf == name)?.Name ?? name;
        foreach (Conjunct part in (rule.Guard?.Conjuncts ?? []).Where(part => part.Comparison is { Operator: "==" }))
        {
            Comparison equality = part.Comparison!;
            bool isRightAKey = KeyOf(equality.Right) != equality.Right || shared.Exists(other => other.Name == equality.Right);
            Variable left = rule.VariableNamed(KeyOf(isRightAKey ? equality.Right : equality.Left));
            Variable right = rule.VariableNamed(isRightAKey ? equality.Left : equality.Right);
            if (CanShare(rule, left)
                && CanShare(rule, right)
                && left.Type.Identity == right.Type.Identity
                && !left.Atoms.Intersect(right.Atoms).Any())
            {
                int atom = right.Atoms.First(position => rule.Atoms[position].IsRequired);
                shared.Add(new SharedVariable(left.Name, right.Name, atom, part));
                rule = rule with
                {
                    Variables =
                        [.. rule.Variables.Select(variable => variable == left ? left with { Atoms = [.. left.Atoms, atom] } : variable)],
                };
            }
        }

        return rule;
    }

    public static bool CutsOff(Conjunct part, AtomPlan atom) => BoundOf(part, atom) == OrderBound.Far;

    /// <summary>From which side a part of the guard bounds the first key of an atom's order, if it does.</summary>
    public static OrderBound? BoundOf(Conjunct part, AtomPlan atom)
    {
        if (part.Comparison is not { Operator: "<" or "<=" or ">" or ">=" } test
            || atom.Model.IsOldest
            || atom.OrderKeys is not [{ Variable: { } own } first, ..])
        {
            return null;
        }

        string? other = test.Left == own ? test.Right : test.Right == own ? test.Left : null;
        bool isBound = other is not null
            && !first.Type.Identity.EndsWith("?", StringComparison.Ordinal)
            && atom.Rule.Model.VariableNamed(own).Atoms.Count == 1
            && !atom.Rule.Model.VariableNamed(other).Atoms.Contains(atom.Position);
        bool isUpperBound = test.Operator.StartsWith("<", StringComparison.Ordinal) == (test.Left == own);
        return !isBound ? null : isUpperBound == first.IsDescending ? OrderBound.Near : OrderBound.Far;
    }

    /// <summary>
    /// An <c>oldest</c> atom is offered its message whatever the guard says, and NaN equals itself only for <c>Equals</c>.
    /// </summary>
    private static bool CanShare(Rule rule, Variable variable) =>
        !variable.Collects
        && variable.Type.Identity.TrimEnd('?') is not ("float" or "double")
        && variable.Atoms.All(position => rule.Atoms[position] is { IsOldest: false, Size: null });
}

/// <summary>Which end of an ordered line a comparison rules out.</summary>
internal enum OrderBound
{
    /// <summary>Its start, as <c>room &gt;= size</c> does for the least room first. The first message that passes must be sought.</summary>
    Near,

    /// <summary>Its end, as <c>ask &lt;= bid</c> does for the lowest ask first. If any message passes, so does the first.</summary>
    Far,
}

/// <summary>A variable that is made to stand in an atom, in the place of another that the guard says it equals.</summary>
internal sealed record SharedVariable(string Name, string InPlaceOf, int Atom, Conjunct Equality);
