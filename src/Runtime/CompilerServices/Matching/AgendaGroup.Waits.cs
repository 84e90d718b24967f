using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

// Reads the clock, and keeps the matcher's alarm in step with the waits of its messages.
public abstract partial class AgendaGroup
{
    private MatcherTimer timer = new();

    internal long WakeAt => timer.WakeAt;

    /// <summary>The earliest deadline of a pending message.</summary>
    protected virtual long NextDeadline => Alarm.Never;

    private long NextWakeUp => Math.Min(NextDeadline, timer.StampBy);

    /// <summary>Serves the earliest deadline, if it has come. The caller starts the rules that it fires.</summary>
    internal bool TryServeDeadline(long now, out FiringList firings)
    {
        Lock();
        if (timer.StampBy <= now)
        {
            // Not the time given: messages may have come since that was read.
            StampWaits(Stopwatch.GetTimestamp());
            timer.EndBurst();
        }

        // Read again under the lock: the message that the alarm was set for may have been taken since.
        long deadline = NextDeadline;
        if (deadline > now || !Core.IsOpen)
        {
            timer.WakeAt = NextWakeUp;
            Unlock();
            firings = default;
            return false;
        }

        Expire(deadline);
        timer.WakeAt = NextWakeUp;
        firings = TakeMatchesAndExit(caller: null, isInsideCall: false);
        return true;
    }

    /// <summary>Checks a duration that was read from the object.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static TimeSpan CheckDelay(TimeSpan delay, string name)
    {
        if (delay.Ticks < 0 && delay != Timeout.InfiniteTimeSpan)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(delay, TimeSpan.Zero, name);
        }

        return delay;
    }

    /// <summary>
    /// Reads a user's clock for a new message, before the lock is taken. The system's is left to <see cref="TimeOfArrival"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected long ReadClock() => timer.UsesSystemClock ? MatcherTimer.Unread : ReadAlarm();

    /// <summary>
    /// The time of a message that is about to be stored, for starting its waits. It may stand for a reading still to come.
    /// </summary>
    /// <param name="reading">What <see cref="ReadClock"/> gave.</param>
    /// <param name="mayStampLater">Whether each of the message's waits <see cref="Deadlines.MayStampLater"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected long TimeOfArrival(long reading, bool mayStampLater) =>
        !timer.UsesSystemClock ? reading
        : mayStampLater && timer.TrySkipReading() ? MatcherTimer.Unread
        : ReadSystemClock();

    /// <summary>Starts a message's wait. Returns false if it need not wait at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool StartWait(ref Deadlines deadlines, int slot, long arrival, TimeSpan delay)
    {
        if (arrival == MatcherTimer.Unread)
        {
            deadlines.AddUnstamped(slot);
        }
        else if (delay != TimeSpan.Zero)
        {
            isUnsettled |= deadlines.Add(slot, arrival, delay, timer.Alarm!) < timer.WakeAt;
        }

        return delay != TimeSpan.Zero;
    }

    /// <summary>Ends the wait of a message that leaves. Returns false if that was over already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool EndWait(ref Deadlines deadlines, int slot)
    {
        bool wasWaiting = deadlines.TryRemove(slot);
        if (!timer.IsInBurst && wasWaiting && deadlines.IsEmpty)
        {
            // An armed timer would keep an idle object alive.
            isUnsettled = true;
        }

        return wasWaiting;
    }

    /// <summary>Starts the wait of the message that has just joined a queue. The duration is a constant, and not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool StartWait(ref QueueDeadlines deadlines, long age, long arrival, TimeSpan delay)
    {
        if (arrival == MatcherTimer.Unread)
        {
            deadlines.AddUnstamped(age);
        }
        else
        {
            isUnsettled |= deadlines.Add(age, arrival, delay, timer.Alarm!) < timer.WakeAt;
        }

        return true;
    }

    /// <summary>Ends the waits of the messages that have left a queue, up to the given age.</summary>
    protected void EndWait(ref QueueDeadlines deadlines, long age)
    {
        deadlines.EndWaitsUpTo(age);
        isUnsettled |= !timer.IsInBurst && deadlines.IsEmpty;
    }

    /// <summary>Raises a trigger for each message whose deadline this is.</summary>
    protected virtual void Expire(long deadline)
    {
    }

    /// <summary>Calls <see cref="Deadlines.Stamp"/> for each <c>after</c>.</summary>
    protected virtual void StampWaits(long now)
    {
    }

    /// <summary>Called with what the clock has thrown for a new message, before that goes up the stack.</summary>
    private protected virtual void OnClockFailed(Exception exception)
    {
    }

    private void MoveAlarm(ref DeferredWork deferred)
    {
        // A deadline that has moved later is left to wake us early.
        long wakeUp = timer.Alarm is null ? Alarm.Never : NextWakeUp;
        if (wakeUp < timer.WakeAt || (wakeUp == Alarm.Never && timer.WakeAt != Alarm.Never))
        {
            timer.WakeAt = wakeUp;
            deferred.Update(timer.Alarm!);
        }
    }

    private long ReadSystemClock()
    {
        long now = Stopwatch.GetTimestamp();
        if (timer.IsInBurst)
        {
            StampWaits(now);
        }

        isUnsettled |= timer.NoteReading(now);
        return now;
    }

    private long ReadAlarm()
    {
        try
        {
            // The least timestamp stands for something else.
            return Math.Max(MatcherTimer.Unread + 1, (timer.Alarm ?? WatchAlarm()).Now());
        }
        catch (Exception) when (InlineRules.IsPuttingBack && timer.Alarm is not null)
        {
            // The state must go back whatever the clock does. Its wait still ends no sooner than it would have.
            return timer.Alarm.LastReading;
        }
        catch (Exception exception)
        {
            OnClockFailed(exception);
            throw;
        }
    }

    private Alarm WatchAlarm()
    {
        Alarm shared = Core.Lifetime.GetAlarm(Core.Host?.ClockFor(Core) ?? Core.Options?.TimeProvider ?? TimeProvider.System);

        // Watched before it is published, or a second thread could arm an alarm that does not know this matcher yet.
        shared.Watch(this);
        timer.Use(shared);
        return shared;
    }
}
