using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>Chooses the <see cref="Storage"/> of each channel of a matcher. It changes what a call costs, and never what matches.</summary>
internal static class StoragePlanner
{
    /// <summary>Comes before the searches are planned, which need to know where there are slots.</summary>
    public static void Choose(MatcherPlan matcher, NameScope names)
    {
        foreach (ChannelPlan channel in matcher.Channels)
        {
            channel.Storage = channel.IsSlot ? Storage.Slot : CanBeCounted(channel, matcher) ? Storage.Count : Storage.Indexed;
            if (channel.Storage == Storage.Indexed
                && (channel.NeedsHolds || channel.Model is { Key: not null } or { FullMode: FullMode.DropOldest }))
            {
                channel.KeyIndex = matcher.IndexByOwnKey(channel, "Counted");
                channel.Indexes.Add(channel.KeyIndex);
            }

            channel.Holds = channel.NeedsHolds ? PlanHolds(channel, names) : null;
            channel.Senders = channel.Model.WaitsForRoom ? PlanSenders(channel, matcher, names) : null;
        }
    }

    /// <summary>Comes after: the searches show which channels need no index. A queue stands in for its own.</summary>
    public static void Simplify(MatcherPlan matcher)
    {
        foreach (ChannelPlan channel in matcher.Channels.Where(channel => OnlyLosesItsOldest(channel, matcher)))
        {
            channel.Storage = Storage.Queue;
            channel.Indexes.ForEach(index => index.Field = channel.Field);
            channel.Indexes.Clear();
        }

        foreach (MessageIndex index in matcher.Channels
            .SelectMany(channel => channel.Indexes)
            .Where(index => index is { Order: IndexOrder.Sorted, Table: null }))
        {
            index.IsHeap = matcher.Searches
                .SelectMany(search => search.Steps)
                .All(step => step.Index != index
                    || (step is { Kind: StepKind.Scan, Breadth: Breadth.First, Seek: null } && !step.Atom.Siblings.Any()));
        }
    }

    private static HoldPlan PlanHolds(ChannelPlan channel, NameScope names)
    {
        string name = NameScope.Pascal(channel.Model.Name);
        return new HoldPlan(
            Field: channel.MessageNames.New("Hold"),
            Take: names.New("Hold" + name),
            Claim: names.New("Claim" + name),
            Free: names.New("Free" + name),
            End: names.New("EndHoldOf" + name),
            Return: names.New("Return" + name),
            IsHeld: names.New("IsHolding" + name),
            Reclaim: names.New("Reclaim" + name));
    }

    private static SenderPlan PlanSenders(ChannelPlan channel, MatcherPlan matcher, NameScope names)
    {
        string name = NameScope.Pascal(channel.Model.Name);
        return new SenderPlan(
            Field: names.New(NameScope.Camel(name) + "Senders"),
            Lines: matcher.IndexByOwnKey(channel, "SendersInLine"),
            Limit: names.New(NameScope.Camel(name) + "Limit"),
            Wait: names.New("WaitForRoomIn" + name),
            FillRoom: names.New("FillRoomIn" + name),
            Accept: names.New("AcceptSenderOf" + name),
            Remove: names.New("RemoveSenderOf" + name));
    }

    /// <summary>
    /// Ages cancel out of a comparison if all the rules that can compete in it take equally many of the channel's messages.
    /// </summary>
    private static bool CanBeCounted(ChannelPlan channel, MatcherPlan matcher)
    {
        if (channel is not { IsInNet: false, NeedsHolds: false, Model: { Replies: false, IsDurable: false }, Parts.Count: 0 }
            || channel.Atoms.Exists(atom =>
                atom.Model.Size is not null || atom.Model.Delay is not null || atom.Model.IsOldest || atom.Fit is not null))
        {
            return false;
        }

        // Without an agenda, only rules that share the channel just called can compete.
        IEnumerable<IEnumerable<RulePlan>> contests = matcher.HasAgenda
            ? [matcher.Rules]
            : matcher.Channels.Select(called => called.Atoms.Select(atom => atom.Rule));
        return contests
            .SelectMany(rules => rules.GroupBy(rule => rule.Rank))
            .All(rivals => rivals.Select(rule => rule.CountTaken(channel)).Distinct().Count() == 1);
    }

    private static bool OnlyLosesItsOldest(ChannelPlan channel, MatcherPlan matcher) =>
        channel is
        {
            Storage: Storage.Indexed, IsOpen: false, NeedsHolds: false, Model.Replies: false, Indexes: []
            or [{ Table: null, Fit: null, DueOf: null }]
        }
        && !(channel.Model.HasLimit && channel.HasTriggers)
        && channel.Timeouts.TrueForAll(timeout => timeout is { MayBeZero: false, Fit: null })
        && channel.Atoms.TrueForAll(atom =>
            atom.IsGroup ? IsPlainBatch(atom) : atom is { Timeout: null, Model.IsOldest: false } && atom.Trigger is not { Seed: Seed.Slot })
        && matcher.Searches.TrueForAll(search => search.Steps.FindAll(step => step.Atom.Channel == channel) switch
        {
            [] => true,
            [{ Kind: StepKind.Absence or StepKind.Scan or StepKind.Group, Breadth: Breadth.First }] => true,
            _ => false,
        });

    /// <summary>Whether a search needs only the number of a group's messages, and none of their slots.</summary>
    private static bool IsPlainBatch(AtomPlan group) =>
        group is { Model.Kind: AtomKind.Take, Keys.Count: 0, Fit: null, Rule.SearchGuard: null }
            && group.Rule.Atoms.All(other => other == group || other.Channel != group.Channel);
}
