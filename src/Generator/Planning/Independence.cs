using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Tells the explorer which calls of a class cannot affect each other, so that it need not try both orders.</summary>
internal sealed class Independence
{
    private readonly JoinClass model;
    private readonly int?[] splits;
    private readonly bool[] selfContained;

    public Independence(JoinClass model)
    {
        this.model = model;
        splits = new int?[model.Channels.Count];
        selfContained = new bool[model.Channels.Count];
        HashSet<int> done = [];
        for (int first = 0; first < model.Channels.Count; first++)
        {
            if (!done.Contains(first))
            {
                (HashSet<int> channels, List<Rule> rules) = ConnectedTo(first);
                done.UnionWith(channels);
                Study(channels, rules);
            }
        }
    }

    /// <summary>The position of the argument that all the rules around a channel join on, if there is one.</summary>
    public int? SplitOf(int channel) => splits[channel];

    public bool IsSelfContained(int channel) => selfContained[channel];

    private static bool IsSelfContained(Rule rule) => rule.Guard is null && rule.Order.Count == 0 && rule.Atoms.All(IsSelfContained);

    private static bool IsSelfContained(Atom atom) =>
        atom is { Delay: null or { Member: null }, Size: null or { Least.Member: null, Most: null or { Member: null } } }
        && atom.AllPatterns.All(pattern => pattern is not (MemberPattern or PartsPattern or ListPattern));

    private static bool ComparesOnlyValues(Rule rule) =>
        rule.Variables.All(variable => variable.Atoms.Count < 2 || variable.Type.IsPrimitive || variable.Type.IsValue);

    /// <summary>Whether all the messages of a match have one value at the given positions.</summary>
    private static bool StaysWithinOneKey(Rule rule, Dictionary<int, int> positions)
    {
        // The rules of one deadline start in the order of their messages, and inline ones cannot then be reordered.
        if (rule.IsInline && rule.Atoms.Any(atom => atom.Delay is not null))
        {
            return false;
        }

        string?[] names = [.. rule.Atoms.Select(atom => (atom.Arguments[positions[atom.Channel]] as VariablePattern)?.Name).Distinct()];
        return (rule.Atoms is [{ Size: null, IsOldest: false }] && rule.Order.Count == 0)
            || (names is [{ } name] && !rule.VariableNamed(name).Collects);
    }

    private static int PositionOf(string variable, Atom atom) =>
        atom.Arguments.ToList().FindIndex(argument => (argument as VariablePattern)?.Name == variable);

    private (HashSet<int> Channels, List<Rule> Rules) ConnectedTo(int first)
    {
        HashSet<int> channels = [first];
        List<Rule> rules = [];
        List<Rule> others = [.. model.Rules];
        while (others.FindIndex(rule => rule.Atoms.Any(atom => channels.Contains(atom.Channel))) is >= 0 and int next)
        {
            rules.Add(others[next]);
            channels.UnionWith(others[next].Atoms.Select(atom => atom.Channel));
            others.RemoveAt(next);
        }

        return (channels, rules);
    }

    private void Study(HashSet<int> channels, List<Rule> rules)
    {
        if (channels.Any(channel => model.Channels[channel] is { IsStatic: true } or { Open: not null }))
        {
            return;
        }

        bool isSelfContained = rules.All(rule => IsSelfContained(rule) && ComparesOnlyValues(rule)) && channels.All(HasPlainLimit);
        Dictionary<int, int>? positions = FindSplit(channels, rules);
        foreach (int channel in channels)
        {
            selfContained[channel] = isSelfContained;
            splits[channel] = positions?[channel];
        }
    }

    private bool HasPlainLimit(int index)
    {
        Channel channel = model.Channels[index];
        return channel.LimitFrom is null && (channel.Key is not int key || channel.Parameters[key].Type.IsPrimitive);
    }

    private Dictionary<int, int>? FindSplit(HashSet<int> channels, List<Rule> rules)
    {
        // Each channel's candidate is the first variable that stands in every atom of a join.
        Dictionary<int, int> positions = [];
        foreach (Rule rule in rules.Where(rule => rule.Atoms.Count > 1 || rule.Atoms[0].Size is not null))
        {
            if (rule.Variables.FirstOrDefault(variable =>
                !variable.Collects && rule.Atoms.All(atom => PositionOf(variable.Name, atom) >= 0)) is not { } shared)
            {
                return null;
            }

            foreach (Atom atom in rule.Atoms.Where(atom => !positions.ContainsKey(atom.Channel)))
            {
                positions[atom.Channel] = PositionOf(shared.Name, atom);
            }
        }

        bool isSplit = channels.All(channel => positions.ContainsKey(channel) && CanSplit(model.Channels[channel], positions[channel]))
            && positions.Select(pair => model.Channels[pair.Key].Parameters[pair.Value].Type.Identity).Distinct().Count() == 1
            && rules.All(rule => StaysWithinOneKey(rule, positions));
        return isSplit ? positions : null;
    }

    /// <summary>
    /// A state or a limit without that key is shared by all keys. The explorer hashes the key, which must run no user code.
    /// </summary>
    private static bool CanSplit(Channel channel, int position) =>
        (channel.Key == position || !(channel.IsState || channel.HasLimit))
        && channel.Parameters[position].Type is { IsPrimitive: true } or { IsValue: true };
}
