using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The matches that one event has made possible, in one matcher or in a net of them. Each change raises a trigger: a generated
/// search, and the message or key to start from. Triggers fire best match first, and last until they find nothing.
/// </summary>
internal sealed class Agenda : Retryable
{
    /// <summary>Up to this many, a list is faster than a set or a heap, and its candidates are kept for reuse.</summary>
    private const int Few = 8;

    private static readonly Comparer<Candidate> BestFirst = Comparer<Candidate>.Create(Candidate.Compare);

    private readonly List<Trigger> raised = new(Few);
    private readonly Stack<Candidate> spares = new(Few);
    private HashSet<Trigger>? manyRaised;
    private SenderList accepted;

    // The best match is kept out of the heap, which most events then never need.
    private Candidate? leader;
    private Entry leaderEntry;
    private PriorityQueue<Entry, Candidate>? others;

    /// <summary>Counts the changes that could have spoilt a match found earlier.</summary>
    private long version;

    /// <summary>The matcher through which to go on with an event that ran out of memory.</summary>
    private AgendaGroup? unfinished;

    /// <summary>The first of the other matchers whose storage this event has changed. Each leads to the next.</summary>
    public AgendaGroup? FirstChanged { get; set; }

    /// <summary>The senders that this event has found room for.</summary>
    public ref SenderList Accepted => ref accepted;

    public bool IsEmpty => raised.Count == 0 && leader is null;

    public void Raise(AgendaGroup matcher, int search, int subject)
    {
        var trigger = new Trigger(matcher, search, subject);
        bool isNew = raised.Count < Few ? !raised.Contains(trigger) : (manyRaised ??= [.. raised]).Add(trigger);
        if (isNew)
        {
            raised.Add(trigger);
        }
    }

    public void Invalidate() => version++;

    /// <summary>Has the rest of an event matched when there is memory again. Its triggers are still here.</summary>
    public void FinishLater(AgendaGroup matcher)
    {
        Invalidate();
        unfinished = matcher;
        RetryWhenMemoryIsBack();
    }

    /// <summary>Takes on the unfinished event of a net that has been merged into this one's.</summary>
    public void TakeOver(Agenda other)
    {
        IEnumerable<Entry> found = other.others?.UnorderedItems.Select(item => item.Element) ?? [];
        raised.AddRange(
        [
            .. other.raised,
            .. (other.leader is null ? found : found.Append(other.leaderEntry)).Select(entry => entry.Trigger),
        ]);
    }

    /// <summary>Removes the messages of the best match, if there is one. If memory runs out, they stay.</summary>
    public Firing? TakeBest()
    {
        if (leader is null && raised.Count == 1)
        {
            return TakeFromOnlyTrigger();
        }

        if (IsEmpty || !TryPeek(out AgendaGroup? matcher, out Candidate? best))
        {
            return null;
        }

        Trigger trigger = leaderEntry.Trigger;

        // Raised again before the firing, since the same trigger may lead to a further match.
        Raise(matcher, trigger.Search, trigger.Subject);
        Dequeue();
        Firing firing = matcher.Fire(best);
        Recycle(best);
        version++;
        return firing;
    }

    /// <summary>Searches for each raised trigger, and finds the best match without taking it.</summary>
    public bool TryPeek([NotNullWhen(true)] out AgendaGroup? matcher, [NotNullWhen(true)] out Candidate? best)
    {
        foreach (Trigger trigger in CollectionsMarshal.AsSpan(raised))
        {
            Evaluate(trigger);
        }

        raised.Clear();
        if (manyRaised is not null)
        {
            manyRaised = null;
            raised.Capacity = Few;
        }

        // A firing can only make a trigger's match worse, so an old entry is an upper bound, and is searched again only at the top.
        while (leader is { } stale && leaderEntry.Version != version)
        {
            // Raised meanwhile, so that it is not lost if the search runs out of memory.
            Trigger trigger = leaderEntry.Trigger;
            raised.Add(trigger);
            Dequeue();
            Recycle(stale);
            Evaluate(trigger);
            raised.Clear();
        }

        matcher = leaderEntry.Trigger.Group;
        best = leader;
        return best is not null;
    }

    /// <summary>It runs without the lock, and a newer failure may be setting the field.</summary>
    protected override void Retry() => Interlocked.Exchange(ref unfinished, null)?.Settle();

    /// <summary>Most events raise one trigger, whose matches have no rivals to be put in order with.</summary>
    private Firing? TakeFromOnlyTrigger()
    {
        Trigger trigger = raised[0];
        if (trigger.Group.FindBest(trigger.Search, trigger.Subject) is { } match)
        {
            return trigger.Group.Fire(match);
        }

        raised.Clear();
        return null;
    }

    /// <summary>Searches for one trigger, and enters its best match among those of the others.</summary>
    private void Evaluate(Trigger trigger)
    {
        if (trigger.Group.FindBest(trigger.Search, trigger.Subject) is not { } found)
        {
            return;
        }

        trigger.Group.KeepWinner(spares.TryPop(out Candidate? spare) ? spare : new Candidate());
        if (leader is not null)
        {
            // Room is made first, or the leader could be lost.
            others ??= new(BestFirst);
            others.EnsureCapacity(others.Count + 1);
        }

        var entry = new Entry(trigger, version);
        if (leader is null || Candidate.Compare(found, leader) < 0)
        {
            // The new match leads, and the former leader goes to the heap in its place.
            (leader, found) = (found, leader);
            (leaderEntry, entry) = (entry, leaderEntry);
        }

        if (found is not null)
        {
            others!.Enqueue(entry, found);
        }
    }

    /// <summary>Makes the next best match the leader, if there is one.</summary>
    private void Dequeue()
    {
        if (others is null || !others.TryDequeue(out leaderEntry, out leader))
        {
            leader = null;
            leaderEntry = default;
            others = others?.Capacity > Few * Few ? null : others;
        }
    }

    private void Recycle(Candidate candidate)
    {
        if (spares.Count < Few)
        {
            candidate.Trim();
            spares.Push(candidate);
        }
    }

    private readonly record struct Trigger(AgendaGroup Group, int Search, int Subject)
    {
        public bool Equals(Trigger other) => Search == other.Search && Subject == other.Subject && Group == other.Group;

        public override int GetHashCode() => (Subject * 31) + Search + RuntimeHelpers.GetHashCode(Group);
    }

    private readonly record struct Entry(Trigger Trigger, long Version);
}
