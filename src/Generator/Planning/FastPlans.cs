using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Finds which of the faster plans a group qualifies for. Each changes how it is matched, and never what matches.</summary>
internal static class FastPlans
{
    private const int MostChannelsInAWord = 8;

    public static void Choose(GroupPlan group)
    {
        if (group.HasAgenda)
        {
            return;
        }

        group.IsOneWord = group.Rules.Count > 0 && group.Channels.Count <= MostChannelsInAWord
            && group.Channels.All(channel => channel is { Storage: Storage.Count, Model.Limit: null }) && group.Rules.All(rule => rule.Model.Guard is null);
        foreach (ChannelPlan channel in group.Channels.Where(channel => OnlyLosesItsOldest(channel, group)))
        {
            channel.IsFifo = true;
            channel.Indexes.ForEach(index => index.Field = channel.Field);
            channel.Indexes.Clear();
        }
    }

    /// <summary>
    /// The condition under which a rule's state can be replaced in place: sending it would fire nothing, because each rule
    /// that takes it lacks some other message. Null if the rule cannot be folded.
    /// </summary>
    public static string? FoldCondition(RulePlan rule)
    {
        ChannelPlan[] states = [.. rule.Atoms.Select(atom => atom.Channel).Where(channel => channel.Model.IsState)];
        if (!rule.HasSimpleBody || states.Length == 0 || !rule.Model.Method.Body!.Sends.Select(send => send.Channel).OrderBy(index => index).SequenceEqual(states.Select(state => state.Index).OrderBy(index => index))
            || states.Any(state => state.Fits.Exists(fit => fit.RunsUserCode) || state.Atoms.Exists(atom => atom.ComparesWithUserCode)))
        {
            return null;
        }

        string[] lacks =
        [
            .. states.SelectMany(state => state.Atoms).Select(atom => string.Join(" || ", atom.Rule.Atoms.Select(other => other.Channel).Except(states).Select(other => $"!({other.HasMessages})"))).Distinct(),
        ];
        return lacks.Contains("") ? null : string.Join(" && ", lacks.Select(lack => lack.Contains("||") ? $"({lack})" : lack));
    }

    private static bool OnlyLosesItsOldest(ChannelPlan channel, GroupPlan group) =>
        channel is { Storage: Storage.Slab, Model.Replies: false, Indexes: [] or [{ Table: null, Fit: null }] }
        && group.Searches.TrueForAll(search => search.Steps.FindAll(step => step.Atom.Channel == channel) is [] or [{ Breadth: Breadth.First }]);
}
