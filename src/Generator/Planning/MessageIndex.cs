using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>The slots of a channel's messages that pass a test, in one line or in one for each value of a key.</summary>
/// <param name="field">The field that holds the lines.</param>
/// <param name="fit">The test, or null for all messages.</param>
/// <param name="key">The fields of the message that make the key, and the types in which they are compared.</param>
/// <param name="table">Null without a key.</param>
/// <param name="order">The field that keeps the lines nearest type first, or null for oldest first.</param>
/// <param name="firstAtom">The best atom that uses it, to blame for a failing <c>Equals</c>.</param>
internal sealed class MessageIndex(string field, Fit? fit, IReadOnlyList<(Value Part, TypeName Type)> key, KeyTablePlan? table, string? order, AtomPlan firstAtom)
{
    public string Field { get; set; } = field;

    /// <summary>The constant that numbers the index among those of its table.</summary>
    public string Column { get; set; } = "";

    /// <summary>The field of the message that holds its entry in the table.</summary>
    public string EntryField { get; set; } = "";

    public Fit? Fit => fit;

    public IReadOnlyList<(Value Part, TypeName Type)> Key => key;

    public KeyTablePlan? Table => table;

    public string? Order => order;

    public AtomPlan FirstAtom => firstAtom;

    public static string Tuple(IEnumerable<string> parts) => parts.ToArray() is [var single] ? single : $"({string.Join(", ", parts)})";

    /// <summary>The first slot of the line, which is that of the given entry if there is a key.</summary>
    public string First(string? entry) => table is null ? $"{Field}.First" : $"{table.Field}.First({entry}, {Column})";

    public string Count(string? entry) => table is null ? $"{Field}.Count" : $"{table.Field}.Count({entry}, {Column})";

    public string Line(string entry) => $"ref {table!.Field}.Line({entry}, {Column})";

    public string Next(string? entry, string slot) => table is null ? $"{Field}.Next({slot})" : $"{Field}.Next({Line(entry!)}, {slot})";

    /// <summary>The entry of the message in a slot.</summary>
    public string EntryOf(string slot) => $"{firstAtom.Channel.Field}[{slot}].{EntryField}";

    public string KeyOf(string message) => Tuple(key.Select(part => part.Part.In(message).As(part.Type)));
}

/// <summary>The hash table of a group's keys of one type.</summary>
internal sealed record KeyTablePlan(string Field, string KeyType, string ChainsType, bool RunsUserCode)
{
    public List<MessageIndex> Indexes { get; } = [];
}
