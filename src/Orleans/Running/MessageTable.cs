using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Upgrading;

namespace JoinGen.Orleans.Running;

/// <summary>
/// The one-way messages of a partition: it numbers them, hands them to the object, and keeps the journal in step. It is used inside a turn.
/// </summary>
internal sealed class MessageTable(DurablePartition partition)
{
    private readonly Dictionary<long, Entry> entries = [];

    /// <summary>For each state, its one message: pending, taken by a running rule, or sent by one.</summary>
    private readonly Dictionary<StateKey, Entry> states = [];

    private long lastNumber;

    /// <summary>Later messages are not in the journal yet. One that comes and goes between two writes never gets there.</summary>
    private long lastRecorded;

    public IEnumerable<Entry> All => entries.Values;

    public List<MissingState> MissingStates { get; set; } = [];

    /// <summary>Whether a message was stored too late to be matched here, so that the next activation must be woken for it.</summary>
    public bool HasUndelivered { get; private set; }

    /// <summary>Whether the messages of one step are arriving, so that none may be matched yet.</summary>
    public bool IsInStep { get; private set; }

    /// <summary>The matchers so far. The object makes each when it is first used.</summary>
    public AgendaGroup[] Matchers => [.. partition.Core.AllMatchers().OfType<AgendaGroup>()];

    public static Send Prepare(DurableChannel channel, string arguments, object?[] values, bool isAccepted)
    {
        var entry = new Entry(channel, channel.StoredName, arguments)
        {
            IsAccepted = isAccepted,
            State = channel.IsState ? new StateKey(channel.Index, channel.StateKey < 0 ? null : values[channel.StateKey]) : null,
        };
        return new Send(entry, channel.Make(values, entry));
    }

    /// <summary>A new message that is the same as an old one.</summary>
    public Send Copy(Entry old)
    {
        string arguments = old.Record.Arguments;
        Send copy = Prepare(old.Channel!, arguments, partition.Payloads.Read(old.Channel!.Parameters, arguments), isAccepted: true);
        copy.Entry.Trace = old.Trace;
        return copy;
    }

    /// <summary>The unreadable state that stops a channel, if there is one.</summary>
    public MissingState? StopOf(DurableChannel channel)
    {
        foreach (MissingState missing in MissingStates)
        {
            if (missing.Stopped.Contains(channel.Index))
            {
                return missing;
            }
        }

        return null;
    }

    /// <summary>Takes in a message that is in the journal already, without delivering it.</summary>
    public void Restore(Entry entry, long number)
    {
        entry.Number = number;
        entries[number] = entry;
        lastNumber = number;
        lastRecorded = number;
    }

    /// <summary>A call that the object makes on itself. Inside a rule, the message arrives when that commits.</summary>
    public void SendOwn(Send send, Transaction? transaction)
    {
        ObjectDisposedException.ThrowIf(transaction is null && partition.Stage > Stage.Open, partition.Class.Type);

        // Only the rule that has taken a state may send it. Its message is not in the object yet, so the object cannot tell.
        if (HolderOf(send.Entry) is { } held && (transaction is null || held.TakenBy != transaction))
        {
            throw Full(send.Entry);
        }

        NoteState(send.Entry);
        if (transaction is null)
        {
            Post(send);
        }
        else
        {
            transaction.Sends.Add(send);
        }
    }

    /// <summary>
    /// Delivers and stores a new message. Only one that is not accepted yet can be refused, and then nothing has changed.
    /// </summary>
    public void Post(Send send)
    {
        partition.AssertInTurn();
        Entry entry = send.Entry;
        entry.Number = ++lastNumber;
        entry.Arrival = partition.Clock.Now;
        HasUndelivered |= partition.Stage != Stage.Open;
        if (partition.Stage == Stage.Open)
        {
            Deliver(send);
        }

        // A full channel may have dropped it during its own delivery.
        if (!entry.IsDropped)
        {
            entries[entry.Number] = entry;
        }

        partition.Journal.IsDirty = true;
        if (entry.Problem is { } problem)
        {
            partition.Grain.Logger.Kept(partition.Address, 1, entry.Record.Channel, problem);
        }
    }

    /// <summary>Posts some messages and ends a rule's holds, and only then lets anything match.</summary>
    public void PostInOneStep(List<Send> sends, Firing? holder = null)
    {
        IsInStep = sends.Count > 1 || holder is not null;
        try
        {
            foreach (Send send in sends)
            {
                Post(send);
            }

            holder?.EndForHost();
        }
        finally
        {
            EndStep();
        }
    }

    public void Deliver(Send send)
    {
        Entry entry = send.Entry;
        DurableChannel channel = entry.Channel!;
        if (StopOf(channel) is { } missing)
        {
            // A client's state would stand beside the one that cannot be read.
            if (channel.IsState && !entry.IsAccepted)
            {
                throw new InvalidOperationException(missing.Problem);
            }

            entry.Problem = missing.Problem;
            NoteState(entry);
            return;
        }

        try
        {
            if (HolderOf(entry) is { } held && held != entry)
            {
                throw Full(entry);
            }

            channel.Deliver(partition.Instance, send.Message, null);
            NoteState(entry);
        }
        catch (Exception exception) when (entry.IsAccepted)
        {
            // Nobody is left to refuse it to, so it is kept with the reason.
            entry.Problem = exception.Message;
        }
    }

    /// <summary>Comes inside the turn that has delivered the message, or the one that it has made room for.</summary>
    public void Drop(Entry entry)
    {
        entry.IsDropped = true;
        if (entry.Number != 0)
        {
            Forget(entry);
        }
    }

    /// <summary>Removes a message from the store, with the next write.</summary>
    public void Forget(Entry entry)
    {
        partition.AssertInTurn();
        entries.Remove(entry.Number);
        if (entry.Number <= lastRecorded)
        {
            partition.Journal.Set(entry.Key, null);
        }

        if (entry.Failures is not null)
        {
            partition.Journal.Set(entry.FailuresKey, null);
        }

        if (HolderOf(entry) == entry)
        {
            states.Remove(entry.State!);
        }
    }

    public Entry? Find(long number) => entries.GetValueOrDefault(number);

    public Entry? HolderOf(Entry entry) => entry.State is { } state ? states.GetValueOrDefault(state) : null;

    public void NoteState(Entry entry)
    {
        if (entry.State is { } state)
        {
            states[state] = entry;
        }
    }

    /// <summary>Forgets the states that the constructor has sent, which count only where the store has none.</summary>
    public void ClearStates() => states.Clear();

    /// <summary>Undoes a send that has not been posted. A state is then held by the message that the rule took, if it took one.</summary>
    public void TakeBack(Send send, Transaction transaction)
    {
        if (send.Entry.State is not { } state || !states.Remove(state))
        {
            return;
        }

        if (transaction.Taken.Find(taken => taken.State == state) is { } old)
        {
            states[state] = old;
        }
    }

    /// <summary>Puts the messages that have come since the last write into the journal.</summary>
    public void RecordNews()
    {
        while (lastRecorded < lastNumber)
        {
            if (entries.TryGetValue(++lastRecorded, out Entry? entry))
            {
                partition.Journal.Set(entry.Key, entry.Record.ToString());
            }
        }
    }

    private void EndStep()
    {
        if (IsInStep)
        {
            IsInStep = false;
            Array.ForEach(Matchers, static matcher => matcher.Settle());
        }
    }

    private ChannelFullException Full(Entry entry) => ChannelFullException.Of(partition.Class.Table, entry.Channel!.Index, 1);
}
