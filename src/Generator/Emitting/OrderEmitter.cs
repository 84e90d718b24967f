using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the comparisons of an <c>orderby</c>.</summary>
internal sealed class OrderEmitter(ClassPlan plan, CodeWriter code, RulePlan rule) : Emitter(plan, code)
{
    /// <summary>Makes the struct by which an index sorts.</summary>
    public static string SortKey(OrderPlan order, Func<AtomPlan, string> messageOf) =>
        $"new {order.Type}({Calls.List(PartsOf(order, messageOf).Select(part => part.Value))})";

    /// <summary>An expression that is negative if the left values of the keys come first.</summary>
    public string Compare(IEnumerable<(OrderKey Key, string Left, string Right)> keys, string core, string? last = null)
    {
        string[] orders = [.. keys.Select(key => Compare(key.Key, key.Left, key.Right, core))];
        string[] steps = last is null ? orders : [.. orders, last];
        IEnumerable<string> earlier =
            steps.Take(steps.Length - 1).Select((order, i) => $"{order} is not 0 and var _order{i + 1} ? _order{i + 1} : ");
        return string.Concat(earlier) + steps[^1];
    }

    public void WriteSortKey(OrderPlan order)
    {
        string parameters = Calls.List(PartsOf(order, _ => "").Select(part => part.Declaration));
        Code.BlankLine();
        Code.Comment($"The place of a message among those that fit {string.Join(" & ", order.Atoms.Select(atom => atom.Model.Text))}.");
        using (Code.Block($"private readonly record struct {order.Type}({parameters}) : global::System.IComparable<{order.Type}>"))
        {
            string? nearer = order.Atoms[0].HasDistance ? "Distance.CompareTo(_other.Distance)" : null;
            string comparison = Compare(order.Keys.Select((key, i) => (key.Key, $"Key{i + 1}", $"_other.Key{i + 1}")), "Core", nearer);
            Code.Line($"public int CompareTo({order.Type} _other) => {comparison};");
        }
    }

    private static IEnumerable<(string Declaration, string Value)> PartsOf(OrderPlan order, Func<AtomPlan, string> messageOf)
    {
        for (int i = 0; i < order.Keys.Count; i++)
        {
            (OrderKey key, string field) = order.Keys[i];
            yield return ($"{key.Type.Code} Key{i + 1}", $"{messageOf(order.Rule.Atoms[key.Atom])}.{field}");
        }

        if (order.Atoms[0] is { HasDistance: true } atom)
        {
            yield return ("long Distance", $"{messageOf(atom)}.{atom.Fit!.DistanceField}");
        }

        if (order.Keys.Any(key => key.Key.ComparesWithUserCode))
        {
            yield return ("global::JoinGen.CompilerServices.JoinCore Core", "Core");
        }
    }

    private string Compare(OrderKey key, string left, string right, string core)
    {
        string operands = key.IsDescending ? $"{right}, {left}" : $"{left}, {right}";
        string blame = key.ComparesWithUserCode ? $", {core}, {rule.Index}" : "";
        return $"{R}Ordering.Compare<{key.Type.Code}>({operands}{blame})";
    }
}
