using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Splits the channels into matchers, chooses the <see cref="Locking"/> of each channel, and has each matcher planned.</summary>
internal static class MatcherPlanner
{
    public static List<MatcherPlan> Plan(ClassPlan plan)
    {
        // An object is attached as a whole, so all that rules tie to its open channels is one matcher.
        HashSet<ChannelPlan> inNet = Connected(plan.Channels.Where(channel => channel.IsOpen));
        foreach (ChannelPlan channel in plan.Channels)
        {
            channel.Locking = inNet.Contains(channel) ? Locking.Net : MeetsNoOtherMessage(channel) ? Locking.None : Locking.Matcher;
        }

        foreach (AtomPlan atom in plan.Rules.SelectMany(rule => rule.Atoms))
        {
            FitPlanner.Plan(plan, atom);
        }

        // A one-way channel without a lock still needs a place for the messages that no rule takes.
        List<MatcherPlan> groups = [];
        foreach (ChannelPlan first in plan.Channels.Where(channel =>
            channel.Matcher is null && !(channel.IsDirect && channel.Model.Replies)))
        {
            groups.Add(PlanGroup(plan, [.. (first.IsInNet ? inNet : Connected([first])).OrderBy(channel => channel.Index)]));
        }

        foreach (RulePlan rule in plan.Rules.Where(rule => !rule.IsDirect))
        {
            rule.CanFold = FoldPlanner.CanFold(plan, rule);
        }

        return groups;
    }

    private static MatcherPlan PlanGroup(ClassPlan plan, ChannelPlan[] channels)
    {
        var group = new MatcherPlan(
            channels,
            [.. plan.Rules.Where(rule => !rule.IsDirect && channels.Contains(rule.Atoms[0].Channel))],
            plan.Names);
        Array.ForEach(channels, channel => channel.Matcher = group);
        StoragePlanner.Choose(group, plan.Names);
        TriggerPlanner.Plan(group);
        StoragePlanner.Simplify(group);
        foreach (AtomPlan atom in group.Rules
            .SelectMany(rule => rule.Atoms)
            .Where(atom => atom is { IsGroup: true, IsCounted: false, Channel.Storage: Storage.Indexed }))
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
