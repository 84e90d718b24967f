namespace JoinGen.CompilerServices;

// Senders that wait for room are accepted under the lock, and go on once it is released.
public abstract partial class AgendaGroup
{
    /// <summary>Closing accepts the senders that still wait, so that their messages come back with the rest.</summary>
    internal override void FailCallers()
    {
        Lock();
        try
        {
            if (Core.Status != JoinStatus.Faulted)
            {
                AcceptAllSenders();
            }
        }
        finally
        {
            TakeMatchesAndExit(caller: null, isInsideCall: false).Start();
        }

        base.FailCallers();
    }

    /// <summary>Stores the message of each sender that waits, whatever the limit.</summary>
    protected virtual void AcceptAllSenders()
    {
    }

    /// <summary>Comes before a sender is made to wait, so that <see cref="Accept"/> cannot fail.</summary>
    protected void PrepareToAccept() => _ = Agenda;

    /// <summary>Notes that a sender's message has been stored.</summary>
    protected void Accept(Waiter sender)
    {
        isUnsettled = true;
        Agenda.Accepted.Add(sender);
    }

    /// <summary>Notes that there was no memory to accept a sender with. It would wait for ever, so the object faults.</summary>
    protected void FailedToAccept(OutOfMemoryException exception)
    {
        isUnsettled = true;
        breakdown = exception;
        MarkBroken();
    }

    /// <summary>
    /// The time for a message that arrives without a call: an accepted sender's, or one that comes back. It never throws.
    /// </summary>
    protected long ReadClockOrLast()
    {
        try
        {
            return ReadClock();
        }
        catch (Exception) when (timer.Alarm is not null)
        {
            return timer.Alarm.LastReading;
        }
    }
}
