using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The deadlines of a queue from which groups are cut, whose messages all wait equally long. They come due and leave in the order of
/// their ages, so one stamp serves all the messages that have come since the stamp before it, and most messages cost nothing here.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct QueueDeadlines
{
    /// <summary>The deadlines still to come, each with the age of the last message that has it.</summary>
    private Fifo<long> stamps;

    private long lastDeadline;
    private long lastAge;
    private long stampedUpTo;
    private long dueUpTo;
    private long delayOnClock;

    /// <summary>The earliest deadline, or <see cref="long.MaxValue"/>.</summary>
    public readonly long Next => stamps.Count == 0 ? Alarm.Never : stamps[1];

    internal readonly bool IsEmpty => dueUpTo == lastAge;

    /// <summary>Whether the message of that age has not waited long enough yet.</summary>
    public readonly bool IsWaiting(long age) => age > dueUpTo && age <= lastAge;

    /// <summary>Whether a message with this duration may get its time of arrival later, together with others.</summary>
    public readonly bool MayStampLater(TimeSpan duration) => delayOnClock != 0 && duration.Ticks >= MatcherTimer.ShortestLazyDelay;

    /// <summary>Gives the messages that have none yet their time of arrival.</summary>
    public void Stamp(long now)
    {
        if (stampedUpTo == lastAge)
        {
            return;
        }

        // Two threads may read the clock in one order and take the lock in the other.
        long deadline = now > Alarm.Never - 1 - delayOnClock ? Alarm.Never - 1 : now + delayOnClock;
        lastDeadline = stamps.Count == 0 ? deadline : Math.Max(lastDeadline, deadline);
        stampedUpTo = lastAge;
        try
        {
            stamps.Add(lastDeadline, lastAge);
        }
        catch (OutOfMemoryException)
        {
            // The messages are stored already. They share the stamp before, which makes its messages late, and none early.
            stamps.ReplaceLast(lastDeadline, lastAge);
        }
    }

    /// <summary>Ends the waits that are due first, if their deadline has come.</summary>
    public bool TryExpire(long now, out int slot)
    {
        slot = 1;
        if (IsEmpty || (now != Alarm.Never && Next > now))
        {
            return false;
        }

        EndWaitsUpTo(stamps.Count == 0 ? lastAge : stamps.AgeOf(1));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void AddUnstamped(long age) => lastAge = age;

    /// <summary>Starts a wait, and returns its deadline.</summary>
    internal long Add(long age, long now, TimeSpan duration, Alarm alarm)
    {
        delayOnClock = delayOnClock != 0 ? delayOnClock : alarm.After(0, duration);
        lastAge = age;
        Stamp(now);
        return Next;
    }

    internal void EndWaitsUpTo(long age)
    {
        dueUpTo = Math.Max(dueUpTo, Math.Min(age, lastAge));
        stampedUpTo = Math.Max(stampedUpTo, dueUpTo);
        while (stamps.Count > 0 && stamps.AgeOf(1) <= age)
        {
            stamps.Remove(1);
        }
    }
}
