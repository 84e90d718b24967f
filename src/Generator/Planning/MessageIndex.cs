using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>The slots of a channel's messages that pass a test, in one line or in one for each value of a key.</summary>
/// <param name="field">The field that holds the lines.</param>
/// <param name="key">The fields of the message that make the key, and the types in which they are compared.</param>
/// <param name="table">Null without a key.</param>
/// <param name="channel">Whose messages they are.</param>
/// <param name="firstAtom">The best atom that uses it. Null for an index of all the messages that the channel itself needs.</param>
internal sealed class MessageIndex(
    string field,
    IReadOnlyList<(Value Part, TypeName Type)> key,
    KeyTablePlan? table,
    ChannelPlan channel,
    AtomPlan? firstAtom)
{
    public string Field { get; set; } = field;

    /// <summary>The constant that numbers the index among those of its table.</summary>
    public string Column { get; set; } = "";

    /// <summary>The field of the message that holds its entry in the table.</summary>
    public string EntryField { get; set; } = "";

    /// <summary>The test, or null for all messages.</summary>
    public Fit? Fit => firstAtom?.Fit;

    /// <summary>If not null, a message joins the index only once it is due.</summary>
    public TimeoutPlan? DueOf => firstAtom?.DueOf;

    public IndexOrder Order => firstAtom?.Order ?? IndexOrder.Arrival;

    public IReadOnlyList<(Value Part, TypeName Type)> Key => key;

    public KeyTablePlan? Table => table;

    /// <summary>The atom by whose keys it is sorted, if it is sorted by more than distance and age.</summary>
    public AtomPlan? SortedFor => Order == IndexOrder.Sorted && firstAtom!.Ordering is not null ? firstAtom : null;

    /// <summary>Whether it is sorted, and only ever asked for its first slot.</summary>
    public bool IsHeap { get; set; }

    /// <summary>The rule to blame for a failing <c>Equals</c>.</summary>
    public RulePlan? Rule => (firstAtom ?? channel.Atoms.FirstOrDefault())?.Rule;

    /// <summary>Whether it has the channel's holds too, and so serves claims and no other atom.</summary>
    public bool HasHolds => this == channel.KeyIndex && channel.NeedsHolds;

    /// <summary>Whether it has just the messages that an atom asks for, in its order, by the given ones of its keys.</summary>
    public bool Serves(AtomPlan atom, IEnumerable<Variable> known) =>
        Fit == atom.Fit
        && Order == atom.Order
        && DueOf == atom.DueOf
        && HasHolds == atom.IsClaim
        && key
            .Select(part => (part.Part.Code, part.Type.Identity))
            .SequenceEqual(known.Select(variable => (atom.Values[variable.Name].Code, variable.Type.Identity)));

    public static string Tuple(IEnumerable<string> parts) => parts.ToArray() is [var single] ? single : $"({string.Join(", ", parts)})";

    /// <summary>The first slot of the line, which is that of the given entry if there is a key.</summary>
    public string First(string? entry) => table is null ? $"{Field}.First" : $"{table.Field}.First({entry}, {Column})";

    /// <summary>The length of the entry's line, or without an entry, of all the lines.</summary>
    public string Count(string? entry) => table is null || entry is null ? $"{Field}.Count" : $"{table.Field}.Count({entry}, {Column})";

    public string Line(string entry) => table is null ? $"ref {Field}.Only" : $"ref {table.Field}.Line({entry}, {Column})";

    public string Next(string? entry, string slot) =>
        table is null || Order == IndexOrder.Sorted ? $"{Field}.Next({slot})" : $"{Field}.Next({Line(entry!)}, {slot})";

    /// <summary>The entry of the message in a slot.</summary>
    public string EntryOf(string slot) => $"{channel.Field}[{slot}].{EntryField}";

    public string KeyOf(string message) => Tuple(key.Select(part => part.Part.In(message).As(part.Type)));
}

/// <summary>The hash table of a matcher's keys of one type.</summary>
internal sealed record KeyTablePlan(string Field, string KeyType, string ChainsType, bool RunsUserCode)
{
    public List<MessageIndex> Indexes { get; } = [];
}

/// <summary>
/// A key that is made of a call's own arguments. It is hashed before the lock is taken, and looked up once for all the rules.
/// </summary>
/// <param name="Table">Where it is looked up.</param>
/// <param name="Key">The key, as an expression over <c>arrival</c>.</param>
/// <param name="Rule">The rule to blame for a failing <c>Equals</c>.</param>
/// <param name="Hash">The local that holds its hash.</param>
/// <param name="Entry">The local that holds its entry, or 0.</param>
internal sealed record KeyLookup(KeyTablePlan Table, string Key, RulePlan? Rule, string Hash, string Entry);
