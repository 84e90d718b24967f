using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// A matcher in which matches can also come about in other ways than by a call whose message is taken: a message is read, joins a
/// batch, leaves, or has waited long enough. Such a change raises a trigger, and the <see cref="Agenda"/> sees to the triggers
/// before the lock is released. A call that raises none costs what it does in any matcher.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class AgendaGroup(JoinCore core) : JoinGroup(core)
{
    private Agenda? agenda;

    /// <summary>Whether it is in the agenda's list of matchers to tidy, which <see cref="nextChanged"/> links.</summary>
    private bool isChanged;
    private AgendaGroup? nextChanged;

    /// <summary>Why a match may have been missed, which is a fault.</summary>
    private Exception? breakdown;

    /// <summary>Whether the event in hand has raised a trigger, or needs the timer changed.</summary>
    private bool isUnsettled;

    /// <summary>Whether the matcher has key tables or deadlines, which must be looked after when an event ends.</summary>
    protected virtual bool NeedsTidying => true;

    private protected virtual Agenda Agenda => agenda ??= new Agenda();

    private protected virtual Agenda? AgendaIfAny => agenda;

    internal override void BeginDraining()
    {
        Lock();
        Hurry();
        TakeMatchesAndExit(caller: null, isInsideCall: false).Start();
    }

    /// <summary>Goes on with an event that ran out of memory, or that its host has held back.</summary>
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

    /// <summary>Notes that another matcher's event has changed this one's storage.</summary>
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
    protected static (int Least, int Most) CheckSize(int least, int most, bool mayBeEmpty, string atom)
    {
        bool isValid = (least > 0 || mayBeEmpty) && most >= Math.Max(1, least);
        return isValid ? (least, most) : throw new InvalidOperationException(
            $"The group {atom} has the bounds {least} and {most}. "
            + "A size read from a member must be at least 1, and the upper bound no less than the lower.");
    }

    /// <summary>Asks for a search.</summary>
    /// <param name="search">The generated search.</param>
    /// <param name="subject">The slot or the key entry that it starts from, or 0.</param>
    protected void Raise(int search, int subject)
    {
        AssertLocked();
        isUnsettled = true;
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

    /// <summary>
    /// Whether the best match takes from a channel, and so makes room for a message past its limit. Borrowing makes none.
    /// </summary>
    protected bool BestMatchTakesFrom(int channel)
    {
        bool takes;
        try
        {
            takes = Agenda.TryPeek(out AgendaGroup? matcher, out Candidate? best)
                && matcher == this
                && Core.Table.Rules[best.Rule].AtomsThatUseUp(channel) > best.EmptyGroupsOn(channel);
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

    /// <summary>Ends a call that has made a firing: that rule comes first, and then those that taking its messages has made fit.</summary>
    protected void SettleAndExit(Firing first, Waiter? caller)
    {
        ContestIfAny?.Trim();
        if (first.IsRepeating)
        {
            ExitSettled(caller);
            return;
        }

        // Under the lock, so that closing cannot miss a rule whose messages are gone.
        first.ChoosePlace(caller);
        FiringList firings = default;
        firings.Add(first);
        if (isUnsettled || this is OpenGroup)
        {
            firings = TakeMatchesAndExit(caller, isInsideCall: true, firings);
        }
        else
        {
            Exit();
        }

        firings.Start();
    }

    /// <summary>Ends a call that has made no firing, in a matcher with a lock of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void ExitSettled(Waiter? caller)
    {
        Debug.Assert(this is not OpenGroup, "Another matcher of the net may have been changed.");
        if (isUnsettled)
        {
            SettleAndExit(caller);
            return;
        }

        Exit();
        UserCode.ReportFailures();
    }

    /// <inheritdoc/>
    protected override void ExitAfterException() => SettleAndExit(null);

    /// <summary>Offers the matches that a trigger leads to.</summary>
    protected abstract void Search(int search, int subject);

    /// <summary>Raises a trigger for each message of a batch that is waiting to fill.</summary>
    protected virtual void Hurry() => HurryWhole();

    /// <summary>Lets go of the key entries that triggers referred to.</summary>
    protected virtual void Sweep()
    {
    }

    private protected override FiringList ExitAfterRemoval() => TakeMatchesAndExit(caller: null, isInsideCall: false);

    /// <summary>
    /// Takes matches until nothing fits, and releases the lock. It never throws, so that no rule is left without being started.
    /// </summary>
    private protected FiringList TakeMatchesAndExit(Waiter? caller, bool isInsideCall, FiringList firings = default)
    {
        AssertLocked();
        Agenda? current = AgendaIfAny;
        bool isSettled = current is null || current.IsEmpty || TryTakeMatches(current, caller, isInsideCall, ref firings);
        Debug.Assert(!isSettled || current is null || current.IsEmpty, "Between events, no rule fits.");

        // What must wait until no lock is held. Only a net has more than one matcher to look after.
        DeferredWork deferred = default;
        Tidy(isSettled, ref deferred);
        while (current?.FirstChanged is { } other)
        {
            current.FirstChanged = other.nextChanged;
            other.nextChanged = null;
            other.isChanged = false;
            other.Tidy(isSettled, ref deferred);
        }

        // Taken under the lock and released after it, since the next event reuses the list.
        SenderList accepted = current?.Accepted.Take() ?? default;
        Unlock();
        accepted.Release();
        deferred.Run();
        return firings;
    }

    /// <summary>Returns false if the event is left unfinished: a host holds it back, memory has run out, or a search has thrown.</summary>
    private bool TryTakeMatches(Agenda current, Waiter? caller, bool isInsideCall, ref FiringList firings)
    {
        if (Core.Host is { DefersMatching: true })
        {
            // What is still to come may spoil a match that a limit has peeked at.
            current.Invalidate();
            return false;
        }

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

    /// <summary>Lists the matcher for tidying even if it needs none otherwise, since that is where its fault is reported.</summary>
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
    private void Tidy(bool isSettled, ref DeferredWork deferred)
    {
        isUnsettled = !isSettled;

        // The triggers of an unfinished event still refer to key entries.
        if (isSettled)
        {
            Sweep();
        }

        if (breakdown is not null)
        {
            deferred.Fault(Core, breakdown);
            breakdown = null;
        }

        MoveAlarm(ref deferred);
    }
}
