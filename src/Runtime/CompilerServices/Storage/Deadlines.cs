using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The messages that an <c>after</c> is still waiting for. As long as they wait equally long, the order of arrival is the
/// order of their deadlines, and a timeout costs O(1). Only one that is due before an earlier message's goes into a heap.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Deadlines
{
    /// <summary>The deadline of a message that need not wait.</summary>
    public const long Passed = long.MinValue;

    private Line line;
    private StrongBox<IndexedHeap>? overtakers;

    // By slot, as the distance from Passed, so that 0 is a message that is not waiting.
    private Pages<ulong> deadlines;

    /// <summary>The earliest deadline, or <see cref="long.MaxValue"/>.</summary>
    public readonly long Next => First == 0 ? Alarm.Never : DeadlineOf(First);

    private readonly int First => overtakers is { Value.Count: > 0 } heap && (line.First == 0 || DeadlineOf(heap.Value[0]) < DeadlineOf(line.First))
        ? heap.Value[0]
        : line.First;

    /// <summary>Whether a message has not waited long enough yet.</summary>
    public readonly bool IsWaiting(int slot) => deadlines.Has(slot) && deadlines[slot] != 0;

    /// <summary>Makes room for a new slot, so that starting its wait cannot fail.</summary>
    public void Reserve(int slot)
    {
        deadlines.Reach(slot);
        line.Reserve(slot);
    }

    /// <summary>Starts a message's wait, which is as long as that of the others.</summary>
    public void Add(int slot, long deadline)
    {
        if (deadline != Passed)
        {
            // Two threads may read the clock in one order and take the lock in the other.
            long earliest = line.Last == 0 ? deadline : DeadlineOf(line.Last);
            deadlines.Reach(slot) = unchecked((ulong)(Math.Max(deadline, earliest) - Passed));
            line.Add(slot);
        }
    }

    /// <summary>Starts a message's wait, which may be shorter than that of earlier ones.</summary>
    public void Insert(int slot, long deadline)
    {
        if (deadline == Passed || line.Last == 0 || deadline >= DeadlineOf(line.Last) || !TryOvertake(slot, deadline))
        {
            Add(slot, deadline);
        }
    }

    /// <summary>Ends a message's wait, if it is waiting.</summary>
    public void Remove(int slot)
    {
        if (IsWaiting(slot))
        {
            deadlines[slot] = 0;
            if (overtakers?.Value.Remove(slot) != true)
            {
                line.Remove(slot);
            }
        }
    }

    /// <summary>Ends the wait that is due first, if its deadline has come.</summary>
    public bool TryExpire(long now, out int slot)
    {
        slot = First;
        if (slot == 0 || DeadlineOf(slot) > now)
        {
            return false;
        }

        Remove(slot);
        return true;
    }

    private bool TryOvertake(int slot, long deadline)
    {
        try
        {
            (overtakers ??= new()).Value.Set(slot, deadline);
        }
        catch (OutOfMemoryException)
        {
            // The message is stored already. Late is better than never.
            return false;
        }

        deadlines.Reach(slot) = unchecked((ulong)(deadline - Passed));
        return true;
    }

    private readonly long DeadlineOf(int slot) => unchecked((long)deadlines[slot] + Passed);
}
