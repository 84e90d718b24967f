using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>A matcher: channels that rules tie together, and that so share a lock.</summary>
internal sealed class MatcherPlan
{
    private readonly NameScope names;

    public MatcherPlan(IReadOnlyList<ChannelPlan> channels, IReadOnlyList<RulePlan> rules, NameScope names)
    {
        Channels = channels;
        Rules = rules;
        this.names = names;
        string name = NameScope.Pascal(channels[0].Model.Name);
        Type = names.New(name + "Matcher");
        Property = names.New(name + "Channels");
        Field = names.New(NameScope.Camel(name) + "Channels");
    }

    public IReadOnlyList<ChannelPlan> Channels { get; }

    /// <summary>The rules that are matched under the lock, best rank first.</summary>
    public IReadOnlyList<RulePlan> Rules { get; }

    public string Type { get; }

    public string Property { get; }

    public string Field { get; }

    public bool IsInNet => Channels[0].IsInNet;

    /// <summary>Whether a rule can come to fit in another way than by a call whose message it takes.</summary>
    public bool HasAgenda => IsInNet
        || Rules.Any(rule => rule.Atoms.Any(atom => !atom.Model.IsPlain || (rule.IsOrdered && atom.Siblings.Any())))
        || Channels.Any(channel => channel.NeedsHolds || channel.Model.WaitsForRoom || channel.Model.IsDurable);

    public List<ReadySet> ReadySets { get; } = [];

    public List<KeyTablePlan> Tables { get; } = [];

    public List<Search> Searches { get; } = [];

    /// <summary>The scratch list for each group atom, by the name of the atom's local.</summary>
    public SortedDictionary<string, string> Picks { get; } = new(StringComparer.Ordinal);

    /// <summary>Finds or makes the index that serves an atom once the given variables are known.</summary>
    public MessageIndex IndexFor(AtomPlan atom, IReadOnlyList<Variable> known)
    {
        if ((atom.IsClaim ? atom.Channel.KeyIndex : atom.Channel.Indexes.Find(other => other.Serves(atom, known))) is { } index)
        {
            return index;
        }

        (Value Part, TypeName Type)[] key = [.. known.Select(variable => (atom.Values[variable.Name], variable.Type))];
        string name = atom.Channel.Local(0)
            + (atom.DueOf is null ? "" : "Due")
            + (atom.Fit is null ? "" : "For" + NameScope.Pascal(atom.Rule.Model.Name))
            + (key.Length == 0 ? "Line" : "By" + string.Concat(key.Select(part => part.Part.Code)));
        index = NewIndex(name, atom.Channel, atom, key, [.. known.Select(variable => new Parameter(variable.Name, variable.Type))]);
        atom.Channel.Indexes.Add(index);
        return index;
    }

    /// <summary>Makes an index by the channel's own <c>Key</c>, or without one, a single line.</summary>
    public MessageIndex IndexByOwnKey(ChannelPlan channel, string suffix)
    {
        Parameter[] parameters = channel.Model.Key is int position ? [channel.Model.Parameters[position]] : [];
        (Value, TypeName)[] key =
            [.. parameters.Select(own => (new Value(channel.Parts[channel.Model.Key!.Value], own.Type, IsField: true), own.Type))];
        return NewIndex(channel.Local(0) + suffix, channel, atom: null, key, parameters);
    }

    public ReadySet ReadySetOf(IReadOnlyList<AtomPlan> atoms)
    {
        ReadySet? ready = ReadySets.Find(other => other.Members.Select(member => member.Atom).SequenceEqual(atoms));
        if (ready is null)
        {
            string rule = atoms[0].Rule.Model.Name;
            ready = new ReadySet(
                names.New($"{NameScope.Camel(rule)}Ready"),
                names.New($"UpdateReadyFor{NameScope.Pascal(rule)}"),
                [.. atoms.Select(atom => (atom, IndexFor(atom, atom.Keys)))]);
            ReadySets.Add(ready);
            AtomPlan[] ordered = [.. atoms.Where(atom => atom.Ordering is not null)];
            if (ordered.Length > 0 && ready.IsExact)
            {
                IEnumerable<(OrderKey Key, string)> keys = ordered.SelectMany(atom => atom.Ordering!.Keys);
                List<OrderKey> written = [.. atoms[0].Rule.Model.Order];
                ready.Ordering = new OrderPlan(
                    names.New($"{NameScope.Pascal(rule)}ReadyPlace"),
                    ordered,
                    [.. keys.OrderBy(key => written.IndexOf(key.Key))]);
            }
        }

        return ready;
    }

    public string PicksOf(AtomPlan group) =>
        Picks.TryGetValue(group.Local, out string? name) ? name : Picks[group.Local] = names.New(group.Local + "Picks");

    private MessageIndex NewIndex(string name, ChannelPlan channel, AtomPlan? atom, (Value Part, TypeName Type)[] key, Parameter[] keyNames)
    {
        var index = new MessageIndex(names.New(name), key, key.Length == 0 ? null : TableFor(keyNames), channel, atom);
        if (index.Table is { } table)
        {
            table.Indexes.Add(index);
            index.Column = names.New(NameScope.Pascal(name));
            index.EntryField = channel.MessageNames.New("EntryIn" + NameScope.Pascal(name));
        }

        return index;
    }

    private KeyTablePlan TableFor(IReadOnlyList<Parameter> key)
    {
        string type = MessageIndex.Tuple(key.Select(variable => variable.Type.Identity));
        KeyTablePlan? table = Tables.Find(other => other.KeyType == type);
        if (table is null)
        {
            string name = NameScope.Camel(string.Concat(key.Select(variable => NameScope.Pascal(variable.Name)))) + "Keys";
            Tables.Add(table = new KeyTablePlan(
                names.New(name),
                type,
                names.New(NameScope.Pascal(name) + "Lines"),
                key.Any(variable => !variable.Type.HasPlainEquality)));
        }

        return table;
    }
}
