namespace JoinGen.Generator;

/// <summary>Splits the channels into groups, and chooses the storage of each.</summary>
internal static class GroupPlanner
{
    public static List<GroupPlan> Plan(ClassPlan plan)
    {
        // An object is attached as a whole, so all that rules tie to its open channels is one group.
        HashSet<ChannelPlan> inNet = Connected(plan.Channels.Where(channel => channel.IsOpen));
        foreach (ChannelPlan channel in plan.Channels)
        {
            channel.IsInNet = inNet.Contains(channel);
            channel.IsDirect = !channel.IsInNet && channel.Model is { IsState: false, IsDurable: false } && channel.Atoms.TrueForAll(atom => atom.Model.IsPlain && atom.Rule.Atoms.Count == 1);
        }

        foreach (AtomPlan atom in plan.Rules.SelectMany(rule => rule.Atoms))
        {
            FitPlanner.Plan(plan, atom);
        }

        List<GroupPlan> groups = [];

        // A direct one-way channel still needs a place for the messages that no rule takes.
        foreach (ChannelPlan first in plan.Channels.Where(channel => channel.Group is null && !(channel.IsDirect && channel.Model.Replies)))
        {
            ChannelPlan[] channels = [.. (first.IsInNet ? inNet : Connected([first])).OrderBy(channel => channel.Index)];
            var group = new GroupPlan(channels, [.. plan.Rules.Where(rule => !rule.IsDirect && channels.Contains(rule.Atoms[0].Channel))], plan.Names);
            foreach (ChannelPlan channel in channels)
            {
                channel.Group = group;
                channel.Storage = channel.Model.IsState ? Storage.State : CanBeCounted(channel, group) ? Storage.Count : Storage.Slab;
            }

            SearchPlanner.Plan(group);
            FastPlans.Choose(group);
            groups.Add(group);
        }

        return groups;
    }

    private static HashSet<ChannelPlan> Connected(IEnumerable<ChannelPlan> start)
    {
        HashSet<ChannelPlan> found = [.. start];
        var pending = new Stack<ChannelPlan>(found);
        while (pending.Count > 0)
        {
            foreach (AtomPlan atom in pending.Pop().Atoms.SelectMany(atom => atom.Rule.Atoms).Where(atom => found.Add(atom.Channel)))
            {
                pending.Push(atom.Channel);
            }
        }

        return found;
    }

    /// <summary>Ages cancel out of row 8 if all the rules that can compete in it take equally many of the channel's messages.</summary>
    private static bool CanBeCounted(ChannelPlan channel, GroupPlan group)
    {
        if (channel.IsInNet || channel.Model.Replies || channel.Model.IsDurable || channel.Parts.Count > 0 || channel.Atoms.Exists(atom => atom.Model.Size is not null || atom.Model.Delay is not null || atom.Fit is not null))
        {
            return false;
        }

        // Without an agenda, only rules that share the channel just called can compete.
        IEnumerable<IEnumerable<RulePlan>> arenas = group.HasAgenda ? [group.Rules] : group.Channels.Select(called => called.Atoms.Select(atom => atom.Rule));
        return arenas.SelectMany(rules => rules.GroupBy(rule => rule.Rank)).All(rivals => rivals.Select(rule => rule.CountTaken(channel)).Distinct().Count() == 1);
    }
}
