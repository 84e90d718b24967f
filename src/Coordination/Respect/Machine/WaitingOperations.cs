using JoinGen.Coordination.Respect.Storage;
using JoinGen.Coordination.Respect.Syntax;

namespace JoinGen.Coordination.Respect.Machine;

/// <summary>An operation that has been logged and not yet served.</summary>
internal sealed class Waiter(Event request)
{
    public Event Request => request;

    public Term Template { get; } = Vocabulary.SubjectOf(request.Operation);

    public TermIndex<Waiter>.Entry? Entry { get; set; }
}

/// <summary>The waiting operations of a centre, indexed by their templates so that a change looks only at those that it concerns.</summary>
internal sealed class WaitingOperations
{
    private readonly TermIndex<Waiter> forPresence = new();
    private readonly TermIndex<Waiter> forAbsence = new();
    private readonly TermIndex<Waiter> others = new();
    private readonly Queue<Waiter> unseen = new();
    private readonly Queue<Term> changes = new();

    /// <summary>Whether to remember what has changed, for <see cref="NextToServe"/>. A search looks at every waiter anyway.</summary>
    public bool TracksChanges { get; set; }

    public IEnumerable<Waiter> All => others.All.Concat(forPresence.All).Concat(forAbsence.All).Select(entry => entry.Value);

    public Waiter Add(Event request)
    {
        var waiter = new Waiter(request);
        TermIndex<Waiter> index = IndexOf(waiter);
        waiter.Entry = index.Add(index == others ? Term.EmptyList : waiter.Template, waiter);
        if (TracksChanges)
        {
            unseen.Enqueue(waiter);
        }

        return waiter;
    }

    /// <summary>Returns false if it was not waiting any more.</summary>
    public bool Remove(Waiter waiter)
    {
        if (waiter.Entry is not { } entry)
        {
            return false;
        }

        IndexOf(waiter).Remove(entry);
        waiter.Entry = null;
        return true;
    }

    public void NoteChanges(IEnumerable<Term> tuples, bool hasSpecificationChanged)
    {
        foreach (Term tuple in TracksChanges && forPresence.Count + forAbsence.Count > 0 ? tuples : [])
        {
            changes.Enqueue(tuple);
        }

        foreach (TermIndex<Waiter>.Entry entry in TracksChanges && hasSpecificationChanged ? others.All : [])
        {
            unseen.Enqueue(entry.Value);
        }
    }

    /// <summary>An operation that can be served: the oldest that a change has freed, or else a new one.</summary>
    public Waiter? NextToServe(Centre centre)
    {
        for (; changes.TryPeek(out Term? tuple); changes.Dequeue())
        {
            // A tuple that has gone again frees nobody who waits for one, however many they are.
            if ((centre.Space.Has(tuple) ? forPresence : forAbsence)
                .Matching(tuple)
                .FirstOrDefault(entry => centre.CanServe(entry.Value)) is { } freed)
            {
                return freed.Value;
            }

            if (!tuple.IsGround && forAbsence.Matching(tuple).FirstOrDefault(entry => centre.CanServe(entry.Value)) is { } absent)
            {
                return absent.Value;
            }
        }

        while (unseen.TryDequeue(out Waiter? waiter))
        {
            if (waiter.Entry is not null && centre.CanServe(waiter))
            {
                return waiter;
            }
        }

        return null;
    }

    private TermIndex<Waiter> IndexOf(Waiter waiter) => waiter.Request.Operation.Name switch
    {
        "in" or "rd" or "uin" or "urd" => forPresence,
        "no" or "uno" => forAbsence,
        _ => others,
    };
}
