using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Cheap tests, on counts alone, that spare a search which could find nothing. Null stands for a test that always passes.
/// </summary>
internal static class Conditions
{
    /// <summary>That the channel has at least so many messages.</summary>
    public static string Has(ChannelPlan channel, long count = 1) => channel.Storage switch
    {
        Storage.Slot => count == 1 ? $"{channel.Field}.IsPending" : "false",
        Storage.Count => AtLeast(channel.Field, count),
        Storage.Queue or Storage.Indexed => AtLeast($"{channel.Field}.Count", count),
        Storage.None => "false",
    };

    /// <summary>How many messages count toward the channel's limit, for the key of the given entry if it has keys.</summary>
    public static string CountForLimit(ChannelPlan channel, string? entry) =>
        entry is not null ? channel.KeyIndex!.Count(entry) : channel.Storage == Storage.Count ? channel.Field : $"{channel.Field}.Count";

    /// <summary>That the atom's rule may fit, now that one of its messages has been stored, has come due or has left.</summary>
    /// <param name="atom">The atom.</param>
    /// <param name="message">That message.</param>
    public static string? MayFit(AtomPlan atom, string message)
    {
        string? entry = EntryOf(atom, message);
        return Calls.All([.. HasPartners(atom, entry), HasEnough(atom, entry, unstored: 0), IsOldestDue(atom, entry)]);
    }

    /// <summary>That the atom's rule may fit once the call's message is stored.</summary>
    public static string? MayFitArrival(AtomPlan atom)
    {
        string? entry = IndexByAllKeys(atom) is { } index ? atom.Channel.LookupOf(index.Table!, index.KeyOf("arrival"))?.Entry : null;
        return Calls.All(
        [
            atom.Fit is null ? null : $"arrival.{atom.Fit.Flag}",
            atom is { Timeout.Varies: true, IsGroup: false } ? $"{atom.Timeout.Local} == global::System.TimeSpan.Zero" : null,
            .. HasPartners(atom, entry),
            HasEnough(atom, entry, unstored: 1),
        ]);
    }

    /// <summary>That taking a match's messages makes no other rule fit. It is <c>false</c> if there is no telling.</summary>
    /// <param name="rule">The rule of the match.</param>
    /// <param name="storedMessageOf">The message of an atom, or null if it was never stored.</param>
    public static string? WakesNothing(RulePlan rule, Func<AtomPlan, string?> storedMessageOf)
    {
        List<string> conditions = [];
        foreach (AtomPlan taken in rule.Taken.Where(atom => storedMessageOf(atom) is not null))
        {
            // Nobody can tell whether a trivial rule has run before those that the room has let in.
            if (taken.Channel.Senders is { } senders && !rule.IsTrivial)
            {
                conditions.Add($"{senders.Field}.Count == 0");
            }

            foreach (AtomPlan woken in taken.Channel.Atoms.Where(atom => atom is { WakesOnDeparture: true, Trigger: not null }))
            {
                string? entry = taken.IsGroup ? null : EntryOf(woken, storedMessageOf(taken)!);
                conditions.Add(Calls.All(HasPartners(woken, entry)) is { } mayFit ? $"!({mayFit})" : "false");
            }
        }

        return conditions.Contains("false") ? "false" : Calls.All(conditions.Distinct());
    }

    /// <summary>That the message in a slot has waited as long as the atom asks. The deadlines of a queue go by age.</summary>
    public static string IsDue(AtomPlan atom, string slot) =>
        $"!{atom.Timeout!.Field}.IsWaiting({(atom.Channel.Storage == Storage.Queue ? $"{atom.Channel.Field}.AgeOf({slot})" : slot)})";

    /// <summary>The index whose entry is the atom's whole key, if it has one.</summary>
    public static MessageIndex? IndexByAllKeys(AtomPlan atom) =>
        atom.Keys.Count == 0 ? null : atom.Channel.Indexes.Find(index => index.Serves(atom, atom.Keys));

    private static string AtLeast(string count, long least) => least == 1 ? $"{count} != 0" : $"{count} >= {least}";

    private static string? EntryOf(AtomPlan atom, string message) =>
        IndexByAllKeys(atom) is { } index ? $"{message}.{index.EntryField}" : null;

    private static long LeastOf(AtomPlan atom) => atom.Model.Size?.Least is { Member: null } least ? least.Constant : 1;

    /// <summary>
    /// A message on an empty channel will ask for its own search. A partner with the same key must have a message for that key.
    /// </summary>
    private static IEnumerable<string> HasPartners(AtomPlan atom, string? entry) => atom.Rule.Atoms
        .Where(other => other.Model.IsRequired && other.Channel != atom.Channel)
        .Select(other => entry is not null && other.Keys.SequenceEqual(atom.Keys) && IndexByAllKeys(other) is { } index
            ? AtLeast(index.Count(entry), LeastOf(other))
            : Has(other.Channel, LeastOf(other)))
        .Distinct();

    private static string? HasEnough(AtomPlan atom, string? entry, int unstored)
    {
        if (!atom.IsGroup)
        {
            return null;
        }

        string count = entry is null ? $"{atom.Channel.Field}.Count" : IndexByAllKeys(atom)!.Count(entry);
        GroupSize size = atom.Model.Size!;
        if (size.Least.Member is null)
        {
            return size.Least.Constant > unstored ? AtLeast(count, size.Least.Constant - unstored) : null;
        }

        // Bounds that make no sense must reach the search, which reports them. A getter may be read only there.
        bool isReadable = !size.Least.Member.RunsUserCode && (size.Most is null || size.Most == size.Least);
        return isReadable ? $"{count}{(unstored == 0 ? "" : " + 1")} >= {atom.Rule.Class.Read(size.Least.Member)}" : null;
    }

    private static string? IsOldestDue(AtomPlan atom, string? entry)
    {
        if (atom is not { IsGroup: true, Model.IsRequired: true, Timeout: not null } || atom.Siblings.Any())
        {
            return null;
        }

        MessageIndex? index = atom.Keys.Count > 0 ? IndexByAllKeys(atom) : atom.Trigger?.Steps.Find(step => step.Atom == atom)?.Index;
        return index is null ? null : IsDue(atom, index.First(entry));
    }
}
