using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace JoinGen.CompilerServices;

/// <summary>
/// A group with reads, absences, groups or timeouts, where one event can fire many rules. Each change raises a trigger: a
/// generated search, and the message or key to start from. Triggers fire best match first, and last until they find nothing.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class AgendaGroup(JoinCore core) : JoinGroup(core)
{
    private const int SparesKept = 8;
    private const int LargeAgenda = 1024;

    private static readonly Comparer<Candidate> BestFirst = Comparer<Candidate>.Create(Candidate.Compare);

    private readonly HashSet<Trigger> raised = [];
    private readonly PriorityQueue<(Trigger Trigger, long Step), Candidate> agenda = new(BestFirst);
    private readonly Stack<Candidate> spares = new();
    private long step;
    private long wakeAt = Alarm.Never;
    private Alarm? alarm;

    internal long WakeAt => Volatile.Read(ref wakeAt);

    /// <summary>The earliest deadline of a pending message.</summary>
    protected virtual long NextDeadline => Alarm.Never;

    private Alarm Alarm => alarm ?? WatchedAlarm();

    /// <summary>Serves the deadlines up to now one after the other, as if the timer had been punctual.</summary>
    internal void Tick(long now)
    {
        while (true)
        {
            Enter();
            long deadline = NextDeadline;
            if (deadline > now || !Core.IsOpen)
            {
                Volatile.Write(ref wakeAt, deadline);
                Exit();
                return;
            }

            Expire(deadline);
            SettleAndExit(null);
        }
    }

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
    protected void Raise(int search, int subject) => raised.Add(new Trigger(search, subject));

    /// <summary>Whether the best match takes from a channel, and so makes room for a message past its limit.</summary>
    protected bool BestMatchTakesFrom(int channel)
    {
        bool takes = TryPeekBest(out Candidate? best)
            && Core.Table.Rules[best.Rule].Row.Atoms.Count(atom => atom.Takes && atom.Channel == channel) > best.EmptyGroupsOn(channel);

        // If not, the message is removed, and what was found no longer holds.
        step += takes ? 0 : 1;
        return takes;
    }

    /// <summary>Takes matches until nothing fits, releases the lock and starts their rules.</summary>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    protected void SettleAndExit(Waiter? caller)
    {
        Firing? first = null, last = null;
        while (TryPeekBest(out Candidate? best))
        {
            raised.Add(agenda.Dequeue().Trigger);
            Firing firing = Take(best);
            firing.ChoosePlace(caller);
            last = last is null ? first = firing : last.Next = firing;
            Recycle(best);
            step++;
        }

        Sweep();
        bool mustRearm = UpdateWakeAt();
        ExitAndReport();
        if (mustRearm)
        {
            Alarm.Update();
        }

        RunEach(QueueEach(first));
    }

    /// <summary>Offers the matches that a trigger leads to.</summary>
    protected abstract void Search(int search, int subject);

    /// <summary>Removes the messages of a match.</summary>
    protected abstract Firing Take(Candidate match);

    /// <summary>Raises a trigger for each message whose deadline this is.</summary>
    protected virtual void Expire(long deadline)
    {
    }

    /// <summary>Frees the key entries that emptied while triggers could still refer to them.</summary>
    protected virtual void Sweep()
    {
    }

    private protected override void ExitAfterRemoval() => SettleAndExit(null);

    /// <summary>Starts the firings that run elsewhere, so that they do not wait for those that run here. Returns the rest.</summary>
    private static Firing? QueueEach(Firing? firing)
    {
        Firing? first = null, last = null;
        while (firing is not null)
        {
            Firing? next = firing.Next;
            firing.Next = null;
            if (firing.RunsOnThisThread)
            {
                last = last is null ? first = firing : last.Next = firing;
            }
            else
            {
                firing.Start();
            }

            firing = next;
        }

        return first;
    }

    private static void RunEach(Firing? firing)
    {
        Exception? unheard = null;
        while (firing is not null)
        {
            Firing? next = firing.Next;
            firing.Next = null;
            try
            {
                firing.Start();
            }
            catch (Exception exception)
            {
                // The other rules have their messages already, and must run all the same.
                unheard ??= exception;
            }

            firing = next;
        }

        if (unheard is not null)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(unheard);
        }
    }

    private bool TryPeekBest([NotNullWhen(true)] out Candidate? best)
    {
        if (Core.IsOpen)
        {
            foreach (Trigger trigger in raised)
            {
                Evaluate(trigger);
            }
        }
        else
        {
            agenda.Clear();
        }

        // Clearing costs as much as the set was ever large.
        bool wasLarge = raised.Count > SparesKept;
        raised.Clear();
        if (wasLarge)
        {
            raised.TrimExcess();
        }

        // A firing can only make a trigger's match worse, so an old entry is an upper bound, and is searched again only at the top.
        while (agenda.TryPeek(out (Trigger Trigger, long Step) top, out best))
        {
            if (top.Step == step)
            {
                return true;
            }

            agenda.Dequeue();
            Recycle(best);
            Evaluate(top.Trigger);
        }

        if (agenda.Capacity > LargeAgenda)
        {
            agenda.TrimExcess();
        }

        return false;
    }

    private void Evaluate(Trigger trigger)
    {
        Search(trigger.Search, trigger.Subject);
        if (Contest.End() is { } winner)
        {
            Contest.ReplaceWinner(spares.TryPop(out Candidate? spare) ? spare : new Candidate());
            agenda.Enqueue((trigger, step), winner);
        }
    }

    private void Recycle(Candidate candidate)
    {
        if (spares.Count < SparesKept)
        {
            spares.Push(candidate);
        }
    }

    /// <summary>Returns whether the timer must change. A deadline that has moved later is left to wake us early.</summary>
    private bool UpdateWakeAt()
    {
        long deadline = NextDeadline;
        if (deadline == wakeAt || (deadline > wakeAt && deadline != Alarm.Never))
        {
            return false;
        }

        Volatile.Write(ref wakeAt, deadline);
        return true;
    }

    private Alarm WatchedAlarm()
    {
        Alarm shared = Core.Lifetime.GetAlarm(Core.Host?.ClockFor(Core) ?? Core.Options?.TimeProvider ?? TimeProvider.System);

        // Watched before it is published, or a second thread could arm an alarm that does not know this group yet.
        shared.Watch(this);
        return alarm = shared;
    }

    private readonly record struct Trigger(int Search, int Subject);
}
