using JoinGen.Model.Rules;

namespace JoinGen.Generator.Planning;

/// <summary>
/// Finds the rules that can be folded into matching: they only send messages to their own matcher, and return a value. As long as
/// what they send would fire nothing, taking the old messages and storing the new ones is one change under the lock.
/// </summary>
internal static class FoldPlanner
{
    public static bool CanFold(ClassPlan plan, RulePlan rule)
    {
        if (rule.Model.Method.Body is not { UsesReplies: false, Sends.Count: > 0 } body
            || rule.Atoms.Any(atom => atom.Channel.IsInNet
                || atom.IsGroup
                || atom.IsBorrow
                || atom.Model.ReplyName is not null
                || atom.Channel.Model.WaitsForRoom)
            || !body.Sends.All(send => GoesToOwnKey(send, plan.Channels[send.Channel], rule)))
        {
            return false;
        }

        ChannelPlan[] sent = [.. body.Sends.Select(send => plan.Channels[send.Channel])];
        ChannelPlan[] sentStates = [.. sent.Where(channel => channel.IsSlot)];
        IEnumerable<ChannelPlan> takenStates = rule.Taken.Select(atom => atom.Channel).Where(channel => channel.IsSlot);

        // Storing a second ordinary message could run out of memory after the first.
        return sent.Length - sentStates.Length <= 1
            && sentStates.OrderBy(state => state.Index).SequenceEqual(takenStates.OrderBy(state => state.Index))
            && sent.All(channel => CanStoreInPlace(channel, rule) && channel.Atoms.TrueForAll(atom => CanBeRuledOut(atom, sent)));
    }

    /// <summary>The other atoms of a rule whose empty channel shows that it will not fit what was sent.</summary>
    public static IEnumerable<AtomPlan> Witnesses(AtomPlan atom, IReadOnlyList<ChannelPlan> sent) =>
        atom.Rule.Atoms.Where(other => other.Model.IsRequired && !sent.Contains(other.Channel));

    /// <summary>The types of the keys that storing the sent messages hashes, and that may turn out to run no user code.</summary>
    public static IEnumerable<string> KeysToCheck(IEnumerable<ChannelPlan> sent) =>
        sent
            .SelectMany(channel => channel.Indexes)
            .Select(index => index.Table)
            .Where(table => table is { RunsUserCode: true })
            .Select(table => table!.KeyType)
            .Distinct();

    /// <summary>A state with holds cannot refuse a message for the very key that the rule has.</summary>
    private static bool GoesToOwnKey(SimpleSend send, ChannelPlan channel, RulePlan rule)
    {
        string? sentKey = channel.Model.Key is int key ? send.Arguments[key].Fill(variable => variable.Name) : null;
        return !channel.NeedsHolds || rule.Atoms.Any(atom => atom.Channel == channel && atom.MakesHold && atom.StateKey?.Name == sentKey);
    }

    private static bool CanStoreInPlace(ChannelPlan channel, RulePlan rule) =>
        channel.Matcher == rule.Atoms[0].Channel.Matcher
        && channel.Timeouts.Count == 0
        && !channel.Fits.Exists(fit => fit.RunsUserCode)
        && (channel.NeedsHolds || !channel.Atoms.Exists(atom => atom.ComparesWithUserCode));

    private static bool CanBeRuledOut(AtomPlan atom, ChannelPlan[] sent) =>
        atom.IsAbsence || atom.Fit is not null || Witnesses(atom, sent).Any();
}
