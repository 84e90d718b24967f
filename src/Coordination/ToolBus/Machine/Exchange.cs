using System.Runtime.InteropServices;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Machine;

/// <summary>The processes at one receive with the same constants, and the postings that match it. Both are oldest first.</summary>
internal sealed class Meeting(Act act, Term? key)
{
    public Act Act => act;

    public Term? Key => key;

    public LinkedList<BusProcess> Receivers { get; } = [];

    public LinkedList<Posting> Postings { get; } = [];

    public bool IsQueued { get; set; }

    public bool IsEmpty => Receivers.Count == 0 && Postings.Count == 0;

    public Posting? OldestFor(BusProcess receiver)
    {
        LinkedListNode<Posting>? place = Postings.First;
        while (place?.Value.Sender == receiver)
        {
            place = place.Next;
        }

        return place?.Value;
    }

    public BusProcess? OldestFor(Posting posting) =>
        Receivers.First is { Value: var first } && first != posting.Sender ? first : Receivers.First?.Next?.Value;

    /// <summary>A posting that some receiver here can take. A process cannot take its own.</summary>
    public Posting? FindPosting() =>
        Receivers.First is not { } first ? null : first.Next is null ? OldestFor(first.Value) : Postings.First?.Value;
}

/// <summary>
/// Brings postings and receivers together. A posting is matched once against each receive in the script's text, and then
/// finds the processes that are there by their constants, so its cost does not grow with the number of processes.
/// </summary>
internal sealed class Exchange(BusProgram program)
{
    private readonly Meeting?[] plain = new Meeting?[program.ActCount];
    private readonly Dictionary<(int Act, Term Key), Meeting> keyed = [];
    private readonly Queue<Meeting> messages = new(), inputs = new();
    private readonly Term?[] found = new Term?[program.MostSlots];
    private Meeting? lastEmptied;
    private long clock;

    public void Post(Posting posting)
    {
        posting.Since = clock++;
        posting.Backlog?.Change(1, posting.Length);
        foreach (Act receive in program.Receives.GetValueOrDefault((posting.Content.Name, posting.Content.Arity), []))
        {
            if (Matches(receive, posting.Content, null))
            {
                Meeting meeting = MeetingAt(receive, found);
                posting.Places.Add((meeting, meeting.Postings.AddLast(posting)));
                Wake(meeting);
            }
        }
    }

    public void Offer(BusProcess receiver, Act receive)
    {
        Meeting meeting = MeetingAt(receive, receiver.Values);
        receiver.Since = clock++;
        receiver.Receives.Add((meeting, meeting.Receivers.AddLast(receiver)));
        Wake(meeting);
    }

    public void Withdraw(Posting posting)
    {
        posting.Backlog?.Change(-1, posting.Length);
        foreach ((Meeting meeting, LinkedListNode<Posting> place) in posting.Places)
        {
            meeting.Postings.Remove(place);
            Tidy(meeting);
        }
    }

    public void Withdraw(BusProcess process)
    {
        foreach ((Meeting meeting, LinkedListNode<BusProcess> place) in process.Receives)
        {
            meeting.Receivers.Remove(place);
            Tidy(meeting);
        }

        foreach (Posting send in process.Sends)
        {
            Withdraw(send);
        }

        process.Receives.Clear();
        process.Sends.Clear();
    }

    /// <summary>Whether the content fits an act. Its constants are those of the given values, or else may be any.</summary>
    public bool Matches(Act act, Term content, Term?[]? constants)
    {
        foreach (int slot in act.Reads)
        {
            found[slot] = constants?[slot];
        }

        foreach (int slot in act.Binds)
        {
            found[slot] = null;
        }

        return act.Content.Match(content, found);
    }

    public void Bind(BusProcess receiver, Act act, Term content)
    {
        Matches(act, content, receiver.Values);
        foreach (int slot in act.Binds)
        {
            receiver.Values[slot] = found[slot];
        }
    }

    public bool HasStep(Priority priority)
    {
        Queue<Meeting> ready = QueueOf(priority);
        while (ready.TryPeek(out Meeting? meeting) && meeting.FindPosting() is null)
        {
            ready.Dequeue().IsQueued = false;
        }

        return ready.Count > 0;
    }

    /// <summary>Given <see cref="HasStep"/>: the receiver that has waited longest, with the oldest posting that it can take.</summary>
    public Step NextStep(Priority priority)
    {
        Queue<Meeting> ready = QueueOf(priority);
        Posting first = ready.Peek().FindPosting()!;
        ready.Enqueue(ready.Dequeue());
        BusProcess? receiver = null;
        foreach ((Meeting meeting, _) in first.Places)
        {
            receiver = meeting.OldestFor(first) is { } rival && !(receiver?.Since <= rival.Since) ? rival : receiver;
        }

        Step step = default;
        foreach ((Meeting meeting, _) in receiver!.Receives)
        {
            step = meeting.Act.Priority == priority && meeting.OldestFor(receiver) is { } rival && !(step.Posting?.Since <= rival.Since)
                ? new Step(receiver, meeting.Act, rival)
                : step;
        }

        return step;
    }

    public IEnumerable<Step> AllSteps(Priority priority) =>
        from meeting in QueueOf(priority)
        from receiver in meeting.Receivers
        from posting in meeting.Postings
        where posting.Sender != receiver
        select new Step(receiver, meeting.Act, posting);

    private Queue<Meeting> QueueOf(Priority priority) => priority == Priority.Message ? messages : inputs;

    private Meeting MeetingAt(Act act, Term?[] values)
    {
        if (act.Reads.Length == 0)
        {
            return plain[act.Number] ??= new Meeting(act, null);
        }

        Term key = act.Reads is [int only] ? values[only]! : KeyOf(act.Reads, values);
        return CollectionsMarshal.GetValueRefOrAddDefault(keyed, (act.Number, key), out _) ??= new Meeting(act, key);

        static Term KeyOf(int[] slots, Term?[] values) => Term.Of("key", Array.ConvertAll(slots, slot => values[slot]!));
    }

    private void Wake(Meeting meeting)
    {
        if (!meeting.IsQueued && meeting.Receivers.Count > 0 && meeting.Postings.Count > 0)
        {
            meeting.IsQueued = true;
            QueueOf(meeting.Act.Priority).Enqueue(meeting);
        }
    }

    private void Tidy(Meeting meeting)
    {
        // The last one to empty is kept, since a process in a loop is about to come back to it.
        if (meeting is { Key: not null, IsEmpty: true } && meeting != lastEmptied)
        {
            if (lastEmptied is { Key: { } key, IsEmpty: true })
            {
                keyed.Remove((lastEmptied.Act.Number, key));
            }

            lastEmptied = meeting;
        }
    }
}
