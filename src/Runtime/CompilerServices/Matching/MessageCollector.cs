using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>What a <see cref="MessageCollector"/> gathers.</summary>
internal enum Gather
{
    Pending,

    /// <summary>The pending messages that have a caller, and those whose senders wait for room.</summary>
    Callers,

    /// <summary>
    /// The pending messages, those whose senders wait for room, and a <see cref="HeldMessage"/> for each that a rule has.
    /// </summary>
    Everything,

    /// <summary>Only how many messages are pending or wait for room, and perhaps the oldest caller.</summary>
    Counts,
}

/// <summary>Stands for a key that a rule holds, or for a message that it has borrowed.</summary>
internal sealed class HeldMessage(IMessage message) : IMessage
{
    public int Channel => message.Channel;

    public object?[] GetArguments() => message.GetArguments();

    public object?[]? GetKeys(int rule, int atom) => message.GetKeys(rule, atom);
}

/// <summary>Gathers boxed copies of a matcher's pending messages.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MessageCollector
{
    private readonly List<(IMessage Message, long Age)> found = [];
    private readonly Gather what;
    private readonly bool findsCallers;

    internal MessageCollector(Gather what) => this.what = what;

    internal MessageCollector(int channels, bool findsCallers)
    {
        what = Gather.Counts;
        Counts = new long[channels];
        this.findsCallers = findsCallers;
    }

    internal long[] Counts { get; } = [];

    internal long? OldestCaller { get; private set; }

    internal IEnumerable<long> Ages => found.Select(entry => entry.Age);

    private bool CallersOnly => what == Gather.Callers;

    /// <summary>Adds the messages of a channel.</summary>
    public void Add<T>(ref Slab<T> messages, bool replies)
        where T : struct, IMessage
    {
        if (what == Gather.Counts)
        {
            Count(ref messages, replies);
            return;
        }

        for (int slot = 1; (replies || !CallersOnly) && slot <= messages.LastSlot; slot++)
        {
            if (messages.Holds(slot))
            {
                found.Add((messages[slot], messages.AgeOf(slot)));
            }
        }
    }

    /// <summary>Adds the messages of a one-way channel, some of whose slots stand for what rules have.</summary>
    public void Add<T>(ref Slab<T> messages, Func<T, HoldStatus> statusOf)
        where T : struct, IMessage
    {
        for (int slot = 1; !CallersOnly && slot <= messages.LastSlot; slot++)
        {
            bool isPending = messages.Holds(slot) && statusOf(messages[slot]) == HoldStatus.Pending;
            if (what == Gather.Counts)
            {
                Counts[default(T).Channel] += isPending ? 1 : 0;
            }
            else if (isPending || (messages.Holds(slot) && what == Gather.Everything))
            {
                found.Add((isPending ? messages[slot] : new HeldMessage(messages[slot]), messages.AgeOf(slot)));
            }
        }
    }

    /// <summary>Adds the senders that wait for room in a channel.</summary>
    public void AddSenders<T>(ref Slab<WaitingSender<T>> senders)
        where T : struct, IMessage
    {
        if (what != Gather.Pending)
        {
            Add(ref senders, replies: true);
        }
    }

    /// <summary>Adds the messages of a one-way channel that is a plain queue.</summary>
    public void Add<T>(ref Fifo<T> messages)
        where T : struct, IMessage
    {
        if (what == Gather.Counts)
        {
            Counts[default(T).Channel] += messages.Count;
        }
        else if (!CallersOnly)
        {
            found.AddRange(messages.Cells.Select(cell => ((IMessage)cell.Message, cell.Age)));
        }
    }

    /// <summary>Adds the message of a state channel.</summary>
    public void Add<T>(ref StateSlot<T> state)
        where T : struct, IMessage
    {
        if (what == Gather.Counts)
        {
            Counts[default(T).Channel] += state.IsPending ? 1 : 0;
        }
        else if (state.IsPending && !CallersOnly)
        {
            found.Add((state.Message, state.Age));
        }
    }

    /// <summary>Adds the messages of a channel that is kept as a count. They have no age, and come first.</summary>
    public void Add(IMessage message, long count)
    {
        if (what == Gather.Counts)
        {
            Counts[message.Channel] += count;
            return;
        }

        for (long i = 0; i < count && !CallersOnly; i++)
        {
            found.Add((message, 0));
        }
    }

    internal IEnumerable<IMessage> OldestFirst() => found.OrderBy(entry => entry.Age).Select(entry => entry.Message);

    private void Count<T>(ref Slab<T> messages, bool replies)
        where T : struct, IMessage
    {
        Counts[default(T).Channel] += messages.Count;
        for (int slot = 1; replies && findsCallers && slot <= messages.LastSlot; slot++)
        {
            if (messages.Holds(slot) && messages[slot].Caller?.WaitingSince is long since)
            {
                OldestCaller = Math.Min(since, OldestCaller ?? since);
            }
        }
    }
}
