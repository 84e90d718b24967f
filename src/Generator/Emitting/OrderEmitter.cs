using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the comparisons of an <c>orderby</c>.</summary>
internal sealed class OrderEmitter(ClassPlan plan, CodeWriter code, RulePlan rule) : Emitter(plan, code)
{
    /// <summary>The struct by which an index sorts a message.</summary>
    public static string SortKey(AtomPlan atom, string message)
    {
        string?[] parts = [.. atom.Ordering!.Keys.Select(key => $"{message}.{key.Field}"), atom.HasDistance ? $"{message}.{atom.Fit!.DistanceField}" : null, NeedsCore(atom) ? "Core" : null];
        return $"new {atom.Ordering.Type}({Calls.List(parts.OfType<string>())})";
    }

    /// <summary>An expression that is negative if the left values of the keys come first.</summary>
    public string Compare(IEnumerable<(OrderKey Key, string Left, string Right)> keys, string core, string last = "0")
    {
        string[] orders = [.. keys.Select(key => Compare(key.Key, key.Left, key.Right, core))];
        string[] steps = last == "0" ? orders : [.. orders, last];
        return string.Concat(steps.Take(steps.Length - 1).Select((order, i) => $"{order} is not 0 and var _order{i + 1} ? _order{i + 1} : ")) + steps[^1];
    }

    public void WriteSortKey(AtomPlan atom)
    {
        OrderPlan order = atom.Ordering!;
        string?[] parameters = [.. order.Keys.Select(key => $"{key.Key.Type.Code} {key.Field}"), atom.HasDistance ? "long Distance_" : null, NeedsCore(atom) ? $"{R}JoinCore Core_" : null];
        Code.BlankLine();
        Code.Comment($"The place of a message among those that fit {atom.Model.Text}.");
        using (Code.Block($"private readonly record struct {order.Type}({Calls.List(parameters.OfType<string>())}) : global::System.IComparable<{order.Type}>"))
        {
            string nearer = atom.HasDistance ? "Distance_.CompareTo(_other.Distance_)" : "0";
            Code.Line($"public int CompareTo({order.Type} _other) => {Compare(order.Keys.Select(key => (key.Key, key.Field, $"_other.{key.Field}")), "Core_", nearer)};");
        }
    }

    private static bool NeedsCore(AtomPlan atom) => atom.OrderKeys.Any(key => !key.Type.HasPlainEquality);

    private string Compare(OrderKey key, string left, string right, string core) =>
        $"{R}Ordering.Compare<{key.Type.Code}>({(key.IsDescending ? $"{right}, {left}" : $"{left}, {right}")}{(key.Type.HasPlainEquality ? "" : $", {core}, {rule.Index}")})";
}
