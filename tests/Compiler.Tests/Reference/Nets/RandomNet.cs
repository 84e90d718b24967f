namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Makes nets of objects, and scripts that attach and detach them.</summary>
internal static class RandomNet
{
    public static JoinNet Net(this Dice dice, string name, ClassShape shape, RunMode mode)
    {
        JoinClass[] family = RandomClass.CreateFamily(dice, name, shape, mode);

        // A twin is a second member of the same type. In each object it holds the same channel, or another.
        Dictionary<Channel, Channel> twins = family[0].Channels.Where(channel => channel.IsOpen && dice.Percent(50))
            .ToDictionary(channel => channel, channel => channel with { Name = channel.Name + "Twin" });
        JoinClass[] classes = [.. family.Select(type => type with { Channels = [.. type.Channels, .. twins.Values], Rules = [.. type.Rules.Select(rule => Adapt(rule, type))] })];
        return new JoinNet(classes, [.. classes.Append(dice.Pick(classes)).Select(type => new NetObject(type, type.Channels.Where(member => member.IsOpen).ToDictionary(member => member, Held)))]);

        Channel Held(Channel member)
        {
            Channel first = twins.FirstOrDefault(pair => pair.Value == member).Key ?? member;
            return twins.TryGetValue(first, out Channel? twin) && dice.Percent(first == member ? 10 : 35) ? twin : first;
        }

        Rule Adapt(Rule rule, JoinClass type) => rule with
        {
            Atoms = [.. rule.Atoms.Select(atom => twins.TryGetValue(atom.Channel, out Channel? twin) && dice.Percent(45) ? atom with { Channel = twin } : atom)],

            // A rule that can run before its object is attached would throw on these sends.
            Sends = [.. rule.Sends.Where(send => rule.NamesOpenChannel || !ModelNet.NeedsAttach(type, send.Channel))],
        };
    }

    public static Step[] Script(this Dice dice, JoinNet net)
    {
        List<Step> steps = [.. dice.Script(net.Whole)];
        foreach (int index in Enumerable.Range(0, net.Objects.Length).OrderBy(_ => dice.Between(0, 9)))
        {
            int position = dice.Percent(60) ? 0 : dice.Between(0, steps.Count - 1);
            for (int turn = 0, turns = dice.Pick(1, 1, 2, 3, 3); turn < turns; turn++)
            {
                steps.Insert(position, turn % 2 == 0 ? new Step.Attach(index) : new Step.Detach(index));
                position = dice.Between(position + 1, steps.Count);
            }
        }

        return [.. steps, new Step.RunAll()];
    }
}
