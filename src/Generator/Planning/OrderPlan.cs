using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>How an atom's messages are put in the order of its rule's <c>orderby</c>.</summary>
/// <param name="Type">The struct that its index sorts by: the keys, and then the distance of the types.</param>
/// <param name="Keys">Its keys, each with the field of the message that keeps it.</param>
internal sealed record OrderPlan(string Type, IReadOnlyList<(OrderKey Key, string Field)> Keys);
