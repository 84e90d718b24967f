using JoinGen.CompilerServices;
using JoinGen.Testing.Reading;

namespace JoinGen.Testing.Objects;

/// <summary>What the explorer knows of a join class: which of its calls commute, and what its rules do.</summary>
internal sealed class Shape
{
    private readonly RuleTable table;
    private readonly Type? owner;
    private readonly Dictionary<JoinRule, CodeEffect> rules = [];

    /// <summary>For each channel, the first of those that rules tie it to.</summary>
    private readonly int[] groups;

    public Shape(JoinCore core)
    {
        table = core.Table;
        owner = core.GetType().DeclaringType;
        HasOpenChannels = Array.Exists(table.Channels, channel => channel.IsOpen);
        IsSelfContained = Array.TrueForAll(table.Channels, channel => channel.IsSelfContained || channel.IsStatic);
        groups = [.. Enumerable.Range(0, table.Channels.Length)];
        foreach (JoinRule rule in table.Rules)
        {
            int[] tied = Array.ConvertAll(rule.Row.Atoms, atom => groups[atom.Channel]);
            groups = Array.ConvertAll(groups, group => tied.Contains(group) ? tied.Min() : group);
        }
    }

    public bool HasOpenChannels { get; }

    public bool IsSelfContained { get; }

    /// <summary>Set once a scenario has listed messages of different keys, and so has seen the order in which they came.</summary>
    public bool ShowsOrder { get; set; }

    public HashSet<JoinRule> Fired { get; } = [];

    public IEnumerable<JoinRule> Unfired =>
        table.Rules.Where(rule => !Fired.Contains(rule) && !table.Channels[rule.Row.Atoms[0].Channel].IsStatic);

    /// <summary>A number that two calls have in common if they can affect each other.</summary>
    public int PartFor(IMessage message)
    {
        int split = ShowsOrder ? -1 : table.Channels[message.Channel].SplitBy;
        return HashCode.Combine(groups[message.Channel], split < 0 ? null : message.GetArguments()[split]);
    }

    public bool IsSplit(string channel) => Array.Exists(table.Channels, row => row.Name == channel && row.SplitBy >= 0);

    public CodeEffect CodeOf(Firing firing)
    {
        JoinRule rule = firing.Rule;
        if (!rules.TryGetValue(rule, out CodeEffect code))
        {
            // A delegate from inside an argument, or from a message that is only read, is not among the firing's arguments.
            bool getsOnlyArguments = Array.TrueForAll(rule.Row.Atoms, atom => !atom.IsRead && table.Channels[atom.Channel].IsSelfContained);
            code = CodeReader.OfRule(owner, rule.Name) | (getsOnlyArguments ? Effect.None : Effect.LoadsDelegates);
            rules[rule] = code;
        }

        return code.Has(Effect.CallsDelegates) && !code.Has(Effect.LoadsDelegates)
            ? CodeReader.WithArguments(code, firing.Messages.SelectMany(message => message.Arguments))
            : CodeReader.Conclude(code);
    }
}

/// <summary>The shapes of the classes that one exploration has met.</summary>
internal sealed class Shapes
{
    private readonly Dictionary<RuleTable, Shape> all = [];

    /// <summary>Set when calls that were taken to commute have turned out not to, so that the search must start again.</summary>
    public bool HaveChanged { get; set; }

    /// <summary>A multimethod belongs to no object, so its rules are left out.</summary>
    public string[] UnfiredRules => [.. all.Values.ToArray().SelectMany(shape => shape.Unfired).Select(rule => rule.Name).Distinct()];

    public Shape Of(JoinCore core)
    {
        if (!all.TryGetValue(core.Table, out Shape? shape))
        {
            all[core.Table] = shape = new Shape(core);
        }

        return shape;
    }
}
