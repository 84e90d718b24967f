using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>How messages are put in the order of their rule's <c>orderby</c>.</summary>
/// <param name="Type">The struct that an index sorts by: the keys, and then the distance of the types.</param>
/// <param name="Atoms">Whose messages give the keys: one atom, or those that make a key ready.</param>
/// <param name="Keys">The keys, each with the field of its message that keeps it.</param>
internal sealed record OrderPlan(string Type, IReadOnlyList<AtomPlan> Atoms, IReadOnlyList<(OrderKey Key, string Field)> Keys)
{
    public RulePlan Rule => Atoms[0].Rule;
}
