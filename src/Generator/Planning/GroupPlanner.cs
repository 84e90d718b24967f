using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Splits the channels into groups, chooses the <see cref="Locking"/> of each channel, and has each group planned.</summary>
internal static class GroupPlanner
{
    public static List<GroupPlan> Plan(ClassPlan plan)
    {
        // An object is attached as a whole, so all that rules tie to its open channels is one group.
        HashSet<ChannelPlan> inNet = Connected(plan.Channels.Where(channel => channel.IsOpen));
        foreach (ChannelPlan channel in plan.Channels)
        {
            channel.Locking = inNet.Contains(channel) ? Locking.Net : MeetsNoOtherMessage(channel) ? Locking.None : Locking.Group;
        }

        foreach (AtomPlan atom in plan.Rules.SelectMany(rule => rule.Atoms))
        {
            FitPlanner.Plan(plan, atom);
        }

        // A one-way channel without a lock still needs a place for the messages that no rule takes.
        List<GroupPlan> groups = [];
        foreach (ChannelPlan first in plan.Channels.Where(channel => channel.Group is null && !(channel.IsDirect && channel.Model.Replies)))
        {
            groups.Add(PlanGroup(plan, [.. (first.IsInNet ? inNet : Connected([first])).OrderBy(channel => channel.Index)]));
        }

        foreach (RulePlan rule in plan.Rules.Where(rule => !rule.IsDirect))
        {
            rule.CanFold = FoldPlanner.CanFold(plan, rule);
        }

        return groups;
    }

    private static GroupPlan PlanGroup(ClassPlan plan, ChannelPlan[] channels)
    {
        var group = new GroupPlan(channels, [.. plan.Rules.Where(rule => !rule.IsDirect && channels.Contains(rule.Atoms[0].Channel))], plan.Names);
        Array.ForEach(channels, channel => channel.Group = group);
        StoragePlanner.Choose(group, plan.Names);
        TriggerPlanner.Plan(group);
        StoragePlanner.Simplify(group);
        foreach (AtomPlan atom in group.Rules.SelectMany(rule => rule.Atoms).Where(atom => atom is { IsGroup: true, IsCounted: false, Channel.Storage: Storage.Indexed }))
        {
            group.PicksOf(atom);
        }

        return group;
    }

    private static bool MeetsNoOtherMessage(ChannelPlan channel) =>
        channel.Model is { IsState: false, IsDurable: false, Key: null, LimitFrom: null, FullMode: FullMode.Throw }
        && channel.Atoms.TrueForAll(atom => atom.Model.IsPlain && atom.Rule.Atoms.Count == 1);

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
}
