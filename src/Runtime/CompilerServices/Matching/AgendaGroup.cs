using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A group with reads, absences, groups or timeouts, where one event can fire many rules, which an <see cref="Agenda"/> puts in order.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class AgendaGroup(JoinCore core) : JoinGroup(core)
{
    private Agenda? agenda;
    private bool isChanged;
    private AgendaGroup? nextChanged;

    /// <summary>Why a match may have been missed, which is a fault.</summary>
    private Exception? breakdown;
    private long wakeAt = Alarm.Never;
    private Alarm? alarm;

    internal long WakeAt => Volatile.Read(ref wakeAt);

    /// <summary>The earliest deadline of a pending message.</summary>
    protected virtual long NextDeadline => Alarm.Never;

    /// <summary>Whether the group has key tables or deadlines, which must be looked after when an event ends.</summary>
    protected virtual bool NeedsTidying => true;

    private protected virtual Agenda Agenda => agenda ??= new Agenda();

    private protected virtual Agenda? AgendaIfAny => agenda;

    /// <summary>Code from 0.1.0 cannot hurry some timeouts and not others. It can still drain its batches if it has no others.</summary>
    private bool IsHurriedWhole => Core.IsDraining && Core.Table.TimesOnlyBatches;

    private Alarm Alarm => alarm ?? WatchedAlarm();

    /// <summary>Serves the earliest deadline, if it has come. The caller starts the rules that it fires.</summary>
    internal bool TryServeDeadline(long now, out FiringList firings)
    {
        Lock();
        long deadline = NextDeadline;
        if (deadline > now || !Core.IsOpen)
        {
            Volatile.Write(ref wakeAt, deadline);
            Unlock();
            firings = default;
            return false;
        }

        Expire(deadline);
        Volatile.Write(ref wakeAt, NextDeadline);
        firings = TakeMatchesAndExit(caller: null, isInsideCall: false);
        return true;
    }

    internal override void BeginDraining()
    {
        Lock();
        Hurry();
        TakeMatchesAndExit(caller: null, isInsideCall: false).Start();
    }

    /// <summary>Goes on with an event that ran out of memory.</summary>
    internal void Settle()
    {
        Lock();
        TakeMatchesAndExit(caller: null, isInsideCall: false).Start();
    }

    /// <summary>Matches the messages that a host has put back without matching, as they stood at the given time.</summary>
    internal void SettleAsOf(long time)
    {
        Lock();
        Expire(time);
        SettleAndExit(null);
    }

    /// <summary>The best match that a trigger leads to. It is valid until the next search, unless it is kept.</summary>
    internal virtual Candidate? FindBest(int search, int subject)
    {
        if (!Core.IsOpen)
        {
            return null;
        }

        // An earlier search may have been cut short.
        Contest.End();
        Search(search, subject);
        return Contest.End();
    }

    internal Firing Fire(Candidate match) => Take(match);

    internal void KeepWinner(Candidate spare) => Contest.ReplaceWinner(spare);

    /// <summary>Notes that another group's event has changed this one's storage.</summary>
    internal void MarkChanged()
    {
        if (!isChanged && NeedsTidying)
        {
            isChanged = true;
            nextChanged = Agenda.FirstChanged;
            Agenda.FirstChanged = this;
        }
    }

    /// <summary>Removes the messages of a match.</summary>
    protected abstract Firing Take(Candidate match);

    /// <summary>Checks the bounds of a group that were read from the object.</summary>
    protected static (int Least, int Most) CheckSize(int least, int most, bool mayBeEmpty, string atom) => (least > 0 || mayBeEmpty) && most >= Math.Max(1, least)
        ? (least, most)
        : throw new InvalidOperationException($"The group {atom} has the bounds {least} and {most}. A size read from a member must be at least 1, and the upper bound no less than the lower.");

    /// <summary>When a message that arrives now will have waited for <paramref name="delay"/>.</summary>
    protected long DeadlineAfter(TimeSpan delay, ref long now, string name)
    {
        if (delay == Timeout.InfiniteTimeSpan)
        {
            return Alarm.Never;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(delay, TimeSpan.Zero, name);
        if (delay == TimeSpan.Zero || IsHurriedWhole)
        {
            return Deadlines.Passed;
        }

        // One reading for the whole call, so that equal delays end at the same instant.
        now = now == Deadlines.Passed ? ReadClock() : now;
        return Alarm.After(now, delay);
    }

    /// <summary>Asks for a search.</summary>
    /// <param name="search">The generated search.</param>
    /// <param name="subject">The slot or the key entry that it starts from, or 0.</param>
    protected void Raise(int search, int subject)
    {
        try
        {
            Agenda.Raise(this, search, subject);
        }
        catch (OutOfMemoryException exception)
        {
            // The change to the storage that raises this must go through all the same.
            breakdown = exception;
            MarkBroken();
        }
    }

    /// <summary>Whether the best match takes from a channel, and so makes room for a message past its limit.</summary>
    protected bool BestMatchTakesFrom(int channel)
    {
        bool takes;
        try
        {
            takes = Agenda.TryPeek(out AgendaGroup? group, out Candidate? best)
                && group == this
                && Core.Table.Rules[best.Rule].Row.Atoms.Count(atom => atom.Takes && atom.Channel == channel) > best.EmptyGroupsOn(channel);
        }
        catch (OutOfMemoryException)
        {
            takes = false;
        }

        if (!takes)
        {
            // The message is about to be removed, and what was found will no longer hold.
            AgendaIfAny?.Invalidate();
        }

        return takes;
    }

    /// <summary>Takes matches until nothing fits, releases the lock and starts their rules.</summary>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    protected internal void SettleAndExit(Waiter? caller) => TakeMatchesAndExit(caller, isInsideCall: true).Start();

    /// <inheritdoc/>
    protected override void ExitAfterException() => SettleAndExit(null);

    /// <summary>Offers the matches that a trigger leads to.</summary>
    protected abstract void Search(int search, int subject);

    /// <summary>Raises a trigger for each message whose deadline this is.</summary>
    protected virtual void Expire(long deadline)
    {
    }

    /// <summary>Raises a trigger for each message of a batch that is waiting to fill.</summary>
    protected virtual void Hurry()
    {
        if (IsHurriedWhole)
        {
            Expire(Alarm.Never - 1);
        }
    }

    /// <summary>Frees the key entries that emptied while triggers could still refer to them.</summary>
    protected virtual void Sweep()
    {
    }

    private protected override FiringList ExitAfterRemoval() => TakeMatchesAndExit(caller: null, isInsideCall: false);

    /// <summary>Called with what the clock has thrown for a new message, before that goes up the stack.</summary>
    private protected virtual void OnClockFailed(Exception exception)
    {
    }

    /// <summary>Takes matches until nothing fits, and releases the lock. It never throws, so that no rule is left without being started.</summary>
    private protected FiringList TakeMatchesAndExit(Waiter? caller, bool isInsideCall)
    {
        Agenda? current = AgendaIfAny;
        FiringList firings = default;
        bool isSettled = current is null || current.IsEmpty || TryTakeMatches(current, caller, isInsideCall, ref firings);

        // What must wait until no lock is held. Only a net has more than one group to look after.
        Aftermath aftermath = default;
        Tidy(isSettled, ref aftermath);
        while (current?.FirstChanged is { } other)
        {
            current.FirstChanged = other.nextChanged;
            other.nextChanged = null;
            other.isChanged = false;
            other.Tidy(isSettled, ref aftermath);
        }

        Unlock();
        aftermath.Run();
        return firings;
    }

    private bool TryTakeMatches(Agenda current, Waiter? caller, bool isInsideCall, ref FiringList firings)
    {
        try
        {
            while (current.TakeBest() is { } firing)
            {
                firing.ChoosePlace(caller, isInsideCall);
                firings.Add(firing);
            }

            ContestIfAny?.Trim();
            return true;
        }
        catch (OutOfMemoryException)
        {
            current.FinishLater(this);
        }
        catch (Exception exception)
        {
            breakdown = exception;
        }

        return false;
    }

    private void MarkBroken()
    {
        if (!isChanged && AgendaIfAny is { } current)
        {
            isChanged = true;
            nextChanged = current.FirstChanged;
            current.FirstChanged = this;
        }
    }

    /// <summary>Ends an event.</summary>
    private void Tidy(bool isSettled, ref Aftermath aftermath)
    {
        // The triggers of an unfinished event still refer to key entries.
        if (isSettled)
        {
            Sweep();
        }

        if (breakdown is not null)
        {
            aftermath.Fault(Core, breakdown);
            breakdown = null;
        }

        // A deadline that has moved later is left to wake us early.
        long deadline = alarm is null ? Alarm.Never : NextDeadline;
        if (deadline < wakeAt || (deadline == Alarm.Never && wakeAt != Alarm.Never))
        {
            Volatile.Write(ref wakeAt, deadline);
            aftermath.Update(alarm!);
        }
    }

    private long ReadClock()
    {
        try
        {
            return Alarm.Now();
        }
        catch (Exception) when (InlineRules.IsPuttingBack && alarm is not null)
        {
            // The state must go back whatever the clock does. Its wait still ends no sooner than it would have.
            return alarm.LastReading;
        }
        catch (Exception exception)
        {
            OnClockFailed(exception);
            throw;
        }
    }

    private Alarm WatchedAlarm()
    {
        Alarm shared = Core.Lifetime.GetAlarm(Core.Host?.ClockFor(Core) ?? Core.Options?.TimeProvider ?? TimeProvider.System);

        // Watched before it is published, or a second thread could arm an alarm that does not know this group yet.
        shared.Watch(this);
        return alarm = shared;
    }
}
