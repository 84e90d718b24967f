using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// The messages that an <c>after</c> is still waiting for. They all wait equally long, so the order of arrival is the
/// order of their deadlines, and a timeout costs O(1) without a heap.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Deadlines
{
    /// <summary>The deadline of a message that need not wait.</summary>
    public const long Passed = long.MinValue;

    private Line line;

    // By slot, as the distance from Passed, so that 0 is a message that is not waiting.
    private Pages<ulong> deadlines;

    /// <summary>The earliest deadline, or <see cref="long.MaxValue"/>.</summary>
    public readonly long Next => line.First == 0 ? Alarm.Never : DeadlineOf(line.First);

    /// <summary>Whether a message has not waited long enough yet.</summary>
    public readonly bool IsWaiting(int slot) => deadlines.Has(slot) && deadlines[slot] != 0;

    /// <summary>Starts a message's wait.</summary>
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

    /// <summary>Ends a message's wait, if it is waiting.</summary>
    public void Remove(int slot)
    {
        if (IsWaiting(slot))
        {
            deadlines[slot] = 0;
            line.Remove(slot);
        }
    }

    /// <summary>Ends the wait of the oldest message, if its deadline has come.</summary>
    public bool TryExpire(long now, out int slot)
    {
        slot = line.First;
        if (Next > now)
        {
            return false;
        }

        Remove(slot);
        return true;
    }

    private readonly long DeadlineOf(int slot) => unchecked((long)deadlines[slot] + Passed);
}
