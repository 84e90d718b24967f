using System.ComponentModel;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>A group with reads, absences, groups or timeouts, where one event can fire many rules, which an <see cref="Agenda"/> puts in order.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class AgendaGroup(JoinCore core) : JoinGroup(core)
{
    private Agenda? agenda;
    private bool isChanged;
    private long wakeAt = Alarm.Never;
    private Alarm? alarm;

    internal long WakeAt => Volatile.Read(ref wakeAt);

    /// <summary>The earliest deadline of a pending message.</summary>
    protected virtual long NextDeadline => Alarm.Never;

    /// <summary>Whether the group has key tables or deadlines, which must be looked after when an event ends.</summary>
    protected virtual bool NeedsTidying => true;

    private protected virtual Agenda Agenda => agenda ??= new Agenda();

    private Alarm Alarm => alarm ?? WatchedAlarm();

    /// <summary>Serves the deadlines up to now one after the other, as if the timer had been punctual.</summary>
    internal void Tick(long now)
    {
        while (true)
        {
            Lock();
            long deadline = NextDeadline;
            if (deadline > now || !Core.IsOpen)
            {
                Volatile.Write(ref wakeAt, deadline);
                Unlock();
                return;
            }

            Expire(deadline);
            SettleAndExit(null);
        }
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
            Agenda.Changed.Add(this);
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
        if (delay == TimeSpan.Zero)
        {
            return Deadlines.Passed;
        }

        // One reading for the whole call, so that equal delays end at the same instant.
        now = now == Deadlines.Passed ? Alarm.Now() : now;
        return Alarm.After(now, delay);
    }

    /// <summary>Asks for a search.</summary>
    /// <param name="search">The generated search.</param>
    /// <param name="subject">The slot or the key entry that it starts from, or 0.</param>
    protected void Raise(int search, int subject) => Agenda.Raise(this, search, subject);

    /// <summary>Whether the best match takes from a channel, and so makes room for a message past its limit.</summary>
    protected bool BestMatchTakesFrom(int channel)
    {
        bool takes = Agenda.TryPeek(out AgendaGroup? group, out Candidate? best) && group == this
            && Core.Table.Rules[best.Rule].Row.Atoms.Count(atom => atom.Takes && atom.Channel == channel) > best.EmptyGroupsOn(channel);
        if (!takes)
        {
            // The message is about to be removed, and what was found will no longer hold.
            Agenda.Invalidate();
        }

        return takes;
    }

    /// <summary>Takes matches until nothing fits, releases the lock and starts their rules.</summary>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    protected internal void SettleAndExit(Waiter? caller)
    {
        Agenda current = Agenda;
        FiringList firings = default;
        while (current.TakeBest() is { } firing)
        {
            firing.ChoosePlace(caller);
            firings.Add(firing);
        }

        Action? rearm = null;
        Tidy(ref rearm);
        foreach (AgendaGroup other in CollectionsMarshal.AsSpan(current.Changed))
        {
            other.isChanged = false;
            other.Tidy(ref rearm);
        }

        current.Changed.Clear();
        ExitAndReport();
        rearm?.Invoke();
        firings.Start();
    }

    /// <summary>Offers the matches that a trigger leads to.</summary>
    protected abstract void Search(int search, int subject);

    /// <summary>Raises a trigger for each message whose deadline this is.</summary>
    protected virtual void Expire(long deadline)
    {
    }

    /// <summary>Frees the key entries that emptied while triggers could still refer to them.</summary>
    protected virtual void Sweep()
    {
    }

    private protected override void ExitAfterRemoval() => SettleAndExit(null);

    /// <summary>Ends an event. If the timer must change, that is left until no lock is held.</summary>
    private void Tidy(ref Action? rearm)
    {
        Sweep();

        // A deadline that has moved later is left to wake us early.
        long deadline = alarm is null ? Alarm.Never : NextDeadline;
        if (deadline < wakeAt || (deadline == Alarm.Never && wakeAt != Alarm.Never))
        {
            Volatile.Write(ref wakeAt, deadline);
            rearm += alarm!.Updater;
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
