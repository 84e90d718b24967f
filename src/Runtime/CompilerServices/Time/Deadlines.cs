using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The messages that an <c>after</c> is still waiting for. As long as they wait equally long, the order of arrival is the
/// order of their deadlines, and a timeout costs O(1). Only one that is due before an earlier message's goes into a heap.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public partial struct Deadlines
{
    /// <summary>The deadline of a message whose time of arrival is still to be read. Such messages are the last in the line.</summary>
    private const long Unstamped = Alarm.Never - 1;

    private Line line;

    /// <summary>The messages that are due before an earlier one. Boxed, since most channels never have any.</summary>
    private StrongBox<IndexedHeap>? overtakers;

    // By slot, as the distance from long.MinValue, so that 0 is a message that is not waiting.
    private Pages<ulong> deadlines;

    // The duration that the last message was given, also in the clock's units.
    private TimeSpan delay;
    private long delayOnClock;

    /// <summary>Whether the messages in the line have had different durations.</summary>
    private bool hasVaried;

    /// <summary>The earliest deadline, or <see cref="long.MaxValue"/>.</summary>
    public readonly long Next => First == 0 ? Alarm.Never : DeadlineOf(First);

    internal readonly bool IsEmpty => line.First == 0 && overtakers is not { Value.Count: > 0 };

    private readonly int First => overtakers is { Value.Count: > 0 } heap
        && (line.First == 0 || DeadlineOf(heap.Value[0]) < DeadlineOf(line.First))
        ? heap.Value[0]
        : line.First;

    /// <summary>Whether a message has not waited long enough yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsWaiting(int slot) => deadlines.Has(slot) && deadlines[slot] != 0;

    /// <summary>Whether a message with this duration may get its time of arrival later, together with others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool MayStampLater(TimeSpan duration) =>
        duration == delay && !hasVaried && duration.Ticks >= MatcherTimer.ShortestLazyDelay;

    /// <summary>Makes room for a new slot, so that starting its wait cannot fail.</summary>
    public void Reserve(int slot)
    {
        deadlines.Reach(slot);
        line.Reserve(slot);
    }

    /// <summary>Gives the messages that have none yet their time of arrival.</summary>
    public readonly void Stamp(long now)
    {
        for (int slot = line.Last; slot != 0 && DeadlineOf(slot) == Unstamped; slot = line.Previous(slot))
        {
            SetDeadline(slot, DeadlineFrom(now));
        }
    }

    /// <summary>Ends a message's wait, if it is waiting.</summary>
    public void Remove(int slot) => TryRemove(slot);

    /// <summary>Ends the wait that is due first, if its deadline has come.</summary>
    public bool TryExpire(long now, out int slot)
    {
        slot = First;
        return slot != 0 && DeadlineOf(slot) <= now && TryRemove(slot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool TryRemove(int slot)
    {
        if (!IsWaiting(slot))
        {
            return false;
        }

        deadlines[slot] = 0;
        if (overtakers?.Value.Remove(slot) != true)
        {
            line.Remove(slot);
        }

        return true;
    }

    /// <summary>Starts a wait that <see cref="MayStampLater"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void AddUnstamped(int slot)
    {
        SetDeadline(slot, Unstamped);
        line.Add(slot);
    }

    /// <summary>Starts a wait, and returns its deadline. No message may be without its time of arrival.</summary>
    internal long Add(int slot, long now, TimeSpan duration, Alarm alarm)
    {
        hasVaried = line.First != 0 && (hasVaried || duration != delay);
        if (duration != delay)
        {
            delay = duration;
            delayOnClock = alarm.After(0, duration);
        }

        long deadline = duration == Timeout.InfiniteTimeSpan ? Alarm.Never : DeadlineFrom(now);
        if (!hasVaried || deadline >= DeadlineOf(line.Last) || !TryOvertake(slot, deadline))
        {
            Append(slot, deadline);
        }

        return deadline;
    }

    private void Append(int slot, long deadline)
    {
        // Two threads may read the clock in one order and take the lock in the other.
        deadlines.Reach(slot);
        SetDeadline(slot, line.Last == 0 ? deadline : Math.Max(deadline, DeadlineOf(line.Last)));
        line.Add(slot);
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

        SetDeadline(slot, deadline);
        return true;
    }

    private readonly long DeadlineFrom(long now) => now > Unstamped - 1 - delayOnClock ? Unstamped - 1 : now + delayOnClock;

    private readonly long DeadlineOf(int slot) => unchecked((long)deadlines[slot] + long.MinValue);

    private readonly void SetDeadline(int slot, long deadline) => deadlines[slot] = unchecked((ulong)(deadline - long.MinValue));
}
