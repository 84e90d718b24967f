using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The matches that one event has made possible, in one group or in a net of them. Each change raises a trigger: a generated
/// search, and the message or key to start from. Triggers fire best match first, and last until they find nothing.
/// </summary>
internal sealed class Agenda
{
    /// <summary>Up to this many, a list is faster than a set or a heap, and its candidates are kept for reuse.</summary>
    private const int Few = 8;

    private static readonly Comparer<Candidate> BestFirst = Comparer<Candidate>.Create(Candidate.Compare);

    private readonly List<Trigger> raised = [];
    private readonly Stack<Candidate> spares = new();
    private HashSet<Trigger>? manyRaised;

    // The best match is kept out of the heap, which most events then never need.
    private Candidate? leader;
    private Entry leaderEntry;
    private PriorityQueue<Entry, Candidate>? others;

    /// <summary>Counts the changes that could have spoilt a match found earlier.</summary>
    private long version;

    /// <summary>The groups whose storage this event has changed.</summary>
    public List<AgendaGroup> Changed { get; } = [];

    public void Raise(AgendaGroup group, int search, int subject)
    {
        var trigger = new Trigger(group, search, subject);
        if (raised.Count < Few ? !raised.Contains(trigger) : (manyRaised ??= [.. raised]).Add(trigger))
        {
            raised.Add(trigger);
        }
    }

    public void Invalidate() => version++;

    /// <summary>Removes the messages of the best match, if there is one.</summary>
    public Firing? TakeBest()
    {
        if ((raised.Count == 0 && leader is null) || !TryPeek(out AgendaGroup? group, out Candidate? best))
        {
            return null;
        }

        Trigger trigger = leaderEntry.Trigger;
        Dequeue();
        Raise(group, trigger.Search, trigger.Subject);
        Firing firing = group.Fire(best);
        Recycle(best);
        version++;
        return firing;
    }

    public bool TryPeek([NotNullWhen(true)] out AgendaGroup? group, [NotNullWhen(true)] out Candidate? best)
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
            Trigger trigger = leaderEntry.Trigger;
            Dequeue();
            Recycle(stale);
            Evaluate(trigger);
        }

        (group, best) = (leaderEntry.Trigger.Group, leader);
        return best is not null;
    }

    private void Evaluate(Trigger trigger)
    {
        if (trigger.Group.FindBest(trigger.Search, trigger.Subject) is not { } found)
        {
            return;
        }

        trigger.Group.KeepWinner(spares.TryPop(out Candidate? spare) ? spare : new Candidate());
        var entry = new Entry(trigger, version);
        if (leader is null || Candidate.Compare(found, leader) < 0)
        {
            (leader, leaderEntry, found, entry) = (found, entry, leader, leaderEntry);
        }

        if (found is not null)
        {
            (others ??= new(BestFirst)).Enqueue(entry, found);
        }
    }

    private void Dequeue()
    {
        if (others is null || !others.TryDequeue(out leaderEntry, out leader))
        {
            (leader, leaderEntry) = (null, default);
            others = others?.Capacity > Few * Few ? null : others;
        }
    }

    private void Recycle(Candidate candidate)
    {
        if (spares.Count < Few)
        {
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
