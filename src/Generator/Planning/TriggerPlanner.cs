using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>
/// Finds, for each atom, the events that can make its rule fit: a message arrives, comes due or leaves. It plans a search for each.
/// Between events no rule fits, so a search need only look at matches that its event has a part in.
/// </summary>
internal static class TriggerPlanner
{
    public static void Plan(MatcherPlan matcher)
    {
        List<RulePlan> rules = [.. matcher.Rules.Where(rule => rule.CanFire)];
        foreach (AtomPlan atom in rules.SelectMany(rule => rule.Atoms))
        {
            atom.OnArrival = EffectOfArrival(atom);
            atom.WakesOnDeparture = WakesOnDeparture(atom) || (matcher.HasAgenda && MayOvertakeRivals(atom.Rule, matcher));
        }

        rules.ForEach(rule => PlanSearches(rule, matcher));
        foreach (ChannelPlan channel in matcher.Channels.Where(channel => !channel.IsOpen))
        {
            PlanLookups(channel);
        }
    }

    private static ArrivalEffect EffectOfArrival(AtomPlan atom)
    {
        // A younger message can still complete a group whose oldest is due.
        if (atom is { Timeout.MayBeZero: false, IsGroup: false })
        {
            return ArrivalEffect.None;
        }

        return atom.Model.Kind switch
        {
            AtomKind.Absence or AtomKind.Claim => ArrivalEffect.None,
            AtomKind.Read => ArrivalEffect.Triggers,
            AtomKind.Take or AtomKind.Borrow => atom.Model.IsPlain
                && MatchesBeforeStoring(atom.Channel)
                && !(atom.Rule.IsOrdered && atom.Siblings.Any())
                ? ArrivalEffect.Completes
                : ArrivalEffect.Triggers,
        };
    }

    /// <summary>
    /// An open channel stores its message itself, and a hold needs a slot. A durable object stores all the messages of a restart, or of a
    /// commit, before any may match. And in a net only the runtime can compare the distances of types.
    /// </summary>
    private static bool MatchesBeforeStoring(ChannelPlan channel) =>
        !channel.IsOpen
        && !channel.NeedsHolds
        && !channel.Model.IsDurable
        && !(channel.IsInNet && channel.Atoms.SelectMany(atom => atom.Rule.Atoms).Any(atom => atom.HasDistance));

    /// <summary>
    /// An absence holds once a message has left, and an <c>oldest</c> atom is offered the next.
    /// A group may fit, if what it gets in place of that message makes a difference.
    /// </summary>
    private static bool WakesOnDeparture(AtomPlan atom) => atom.IsAbsence || atom.Model.IsOldest || (atom.IsGroup && (
        atom.IsInGuard
        || atom.HasDistance
        || atom.Siblings.Any()
        || atom is { Timeout: not null, Model.IsRequired: false } or { Timeout.Varies: true }));

    /// <summary>
    /// When the match that comes first in a rule's order is spoilt, the next may have older messages, and so beat another rule's.
    /// </summary>
    private static bool MayOvertakeRivals(RulePlan rule, MatcherPlan matcher) =>
        rule.IsOrdered && (matcher.IsInNet || matcher.Rules.Any(other => other != rule && other.Rank == rule.Rank));

    private static void PlanSearches(RulePlan rule, MatcherPlan matcher)
    {
        Search? whole = null;
        foreach (AtomPlan atom in rule.Atoms)
        {
            // Of twins the last stands for the new message, since earlier atoms get the older ones.
            bool hasLaterTwin = atom.HasOnlyTwins && atom.Siblings.Any(twin => twin.Position > atom.Position);
            if (atom.OnArrival == ArrivalEffect.Completes && !hasLaterTwin)
            {
                atom.Completion = SearchPlanner.Plan(matcher, rule, Seed.Arrival, atom);
            }

            Seed seed = SeedOfTrigger(atom);
            if ((atom.OnArrival != ArrivalEffect.Completes || atom.IsSometimesStoredFirst || atom.WakesOnDeparture)
                && !(seed == Seed.Slot && hasLaterTwin))
            {
                atom.Trigger = seed == Seed.None
                    ? whole ??= SearchPlanner.Plan(matcher, rule, seed, null)
                    : SearchPlanner.Plan(matcher, rule, seed, atom);
            }
        }

        if (rule.NeedsNoOpenMessage && whole is null)
        {
            SearchPlanner.Plan(matcher, rule, Seed.None, null);
        }
    }

    /// <summary>
    /// Many messages can come due, or be attached to, in one event. With a trigger for each, and all wanting the same partner, each
    /// firing would spoil all the other matches. So they share a trigger wherever one search finds the best of them at once.
    /// </summary>
    private static Seed SeedOfTrigger(AtomPlan atom)
    {
        bool comesInBursts = atom.Timeout is not null || atom.Channel.IsOpen;
        if (atom.Channel.Storage != Storage.Indexed || atom.Rule.IsOrdered || (comesInBursts && SharesPartnerAmongReadyKeys(atom)))
        {
            return Seed.None;
        }

        bool onlyKeyMatters = atom.IsGroup
            || atom.IsAbsence
            || atom.Model.IsOldest
            || (comesInBursts && !atom.IsInGuard && atom.Siblings.All(other => other.Model is { Size: null, IsRequired: true }));
        return onlyKeyMatters ? (atom.Keys.Count > 0 ? Seed.Key : Seed.None) : atom.IsIndependent ? Seed.None : Seed.Slot;
    }

    private static bool SharesPartnerAmongReadyKeys(AtomPlan atom) =>
        atom.Keys.Count > 0
        && atom.Rule.SearchGuard is null
        && atom.Rule.Taken.Any(other => other.Keys.Count == 0)
        && atom.Rule.Taken.Any(other => other.Keys.Count > 0)
        && atom.Rule.Atoms.Count(other => other.Keys.Count > 0 && other.Model.IsRequired) > (atom.IsGroup ? 0 : 1)
        && atom.Rule.Atoms.All(other => other is { HasDistance: false, HasOnlyTwins: true }
            && (other.Keys.Count == 0 || (other.Keys.SequenceEqual(atom.Keys) && ReadySet.CanJoin(other))));

    /// <summary>Finds the keys that a call's searches, or the storing of its message, will want.</summary>
    private static void PlanLookups(ChannelPlan channel)
    {
        foreach (AtomPlan start in channel.Atoms.Where(atom => atom.Completion is not null))
        {
            foreach (Step step in start.Completion!.Steps.Where(step =>
                step.Index?.Table is not null && step.Atom.FixedKey is null && step.Known.All(start.Keys.Contains)))
            {
                AddLookup(
                    channel,
                    start.Fit,
                    start.Rule,
                    step.Index!.Table!,
                    [.. step.Known.Select(key => (start.Values[key.Name], key.Type))]);
            }
        }

        foreach (MessageIndex index in channel.Indexes.Where(index => index.Table is not null))
        {
            AddLookup(channel, index.Fit, index.Rule, index.Table!, index.Key);
        }
    }

    private static void AddLookup(
        ChannelPlan channel,
        Fit? fit,
        RulePlan? rule,
        KeyTablePlan table,
        IReadOnlyList<(Value Part, TypeName Type)> parts)
    {
        // A user's hash must not run on a message that the atom refuses, and a state that is put back must not fail.
        bool isSafe = !table.RunsUserCode || (fit is null && !channel.IsSlot);
        bool isAtHand = parts.All(part => channel.Parts.Contains(part.Part.Code));
        string key = MessageIndex.Tuple(parts.Select(part => part.Part.In("arrival").As(part.Type)));
        if (isSafe && isAtHand && channel.LookupOf(table, key) is null)
        {
            channel.AddLookup(table, key, rule, parts.Select(part => part.Part.Code));
        }
    }
}
