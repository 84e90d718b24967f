namespace JoinGen.Compiler.Tests.Reference;

/// <summary>An instance of a class, and the open channel that each of its members holds.</summary>
internal sealed record NetObject(JoinClass Class, Dictionary<Channel, Channel> Holds)
{
    public static string NameOf(int index) => $"o{index}";
}

/// <summary>Objects that share open channels, as data.</summary>
internal sealed record JoinNet(JoinClass[] Classes, NetObject[] Objects)
{
    /// <summary>The net as one class, in which the own channels and rules of an object have names like <c>o1.C0</c>.</summary>
    public JoinClass Whole { get; } = Flatten(Objects);

    public override string ToString() => string.Join("\n", [
        .. Classes.Select(CSharpText.Of),
        .. Objects.Select((item, i) => $"{NetObject.NameOf(i)} = new {item.Class.Name} {{ {string.Join(", ", item.Holds.Select(pair => $"{pair.Key.Name} = {pair.Value.Name}"))} }}")]);

    private static JoinClass Flatten(NetObject[] objects)
    {
        List<Channel> channels = [];
        List<Rule> rules = [];
        foreach ((int i, NetObject item) in objects.Index())
        {
            Dictionary<Channel, Channel> real = item.Class.Channels.ToDictionary(
                channel => channel, channel => channel.IsOpen ? item.Holds[channel] : channel with { Name = $"{NetObject.NameOf(i)}.{channel.Name}" });
            HashSet<Channel> tied = [.. item.Holds.Keys];
            for (int pass = 0; pass < item.Class.Rules.Length; pass++)
            {
                tied.UnionWith([.. item.Class.Rules.Select(rule => rule.Atoms.Select(atom => atom.Channel)).Where(tied.Overlaps).SelectMany(named => named)]);
            }

            channels.AddRange(real.Values);
            rules.AddRange(item.Class.Rules.Select(rule => rule with
            {
                Name = $"{NetObject.NameOf(i)}.{rule.Name}",
                Owner = i,
                MeetsOtherClasses = rule.Atoms.Any(atom => tied.Contains(atom.Channel)),
                JoinsAliases = rule.Atoms.Select(atom => atom.Channel).Distinct().CountBy(member => real[member]).Any(members => members.Value > 1),
                Atoms = [.. rule.Atoms.Select(atom => atom with { Channel = real[atom.Channel] })],
                Sends = [.. rule.Sends.Select(send => send with { Channel = real[send.Channel] })],
            }));
        }

        return new JoinClass("Net", [.. channels.Distinct()], [.. rules], objects[0].Class.Mode);
    }
}
