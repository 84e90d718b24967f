using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>Gathers boxed copies of a group's pending messages.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MessageCollector
{
    private readonly List<(IMessage Message, long Age)> found = [];
    private readonly bool callersOnly;

    internal MessageCollector(bool callersOnly) => this.callersOnly = callersOnly;

    /// <summary>Adds the messages of a channel.</summary>
    public void Add<T>(ref Slab<T> messages, bool replies)
        where T : struct, IMessage
    {
        for (int slot = 1; (replies || !callersOnly) && slot <= messages.LastSlot; slot++)
        {
            if (messages.Holds(slot))
            {
                found.Add((messages[slot], messages.AgeOf(slot)));
            }
        }
    }

    /// <summary>Adds the messages of a one-way channel that is a plain queue.</summary>
    public void Add<T>(ref Fifo<T> messages)
        where T : struct, IMessage
    {
        if (!callersOnly)
        {
            found.AddRange(messages.Cells.Select(cell => ((IMessage)cell.Message, cell.Age)));
        }
    }

    /// <summary>Adds the message of a state channel.</summary>
    public void Add<T>(ref StateSlot<T> state)
        where T : struct, IMessage
    {
        if (state.IsPending && !callersOnly)
        {
            found.Add((state.Message, state.Age));
        }
    }

    /// <summary>Adds the messages of a channel that is kept as a count. They have no age, and come first.</summary>
    public void Add(IMessage message, long count)
    {
        for (long i = 0; i < count && !callersOnly; i++)
        {
            found.Add((message, 0));
        }
    }

    internal IEnumerable<IMessage> OldestFirst() => found.OrderBy(entry => entry.Age).Select(entry => entry.Message);
}
