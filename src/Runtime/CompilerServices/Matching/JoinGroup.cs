using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// A matcher: channels that rules tie together, under one lock. Between events no rule fits, so a match that a call makes
/// possible contains the call's message, and generated code looks for no other.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class JoinGroup(JoinCore core)
{
    private SpinGate gate;
    private long arrivals;
    private Contest? contest;

    /// <summary>The object that the matcher belongs to.</summary>
    public JoinCore Core { get; } = core;

    internal bool IsReserved => gate.IsReserved;

    /// <summary>Whether some thread has the lock that guards it. For assertions.</summary>
    internal virtual bool IsLocked => gate.IsHeld;

    /// <summary>Compares the matches that one step finds. Used under the lock.</summary>
    protected Contest Contest => contest ??= new Contest();

    /// <summary>
    /// Compares the matches of one rule that come first in its order, before the best of them enters the <see cref="Contest"/>.
    /// </summary>
    protected Contest OrderContest => Contest.OrderContest;

    private protected Contest? ContestIfAny => contest;

    /// <summary>Takes the matcher's own lock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected internal void Enter() => gate.Enter(this);

    /// <summary>Releases the matcher's own lock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected internal void Exit() => gate.Exit();

    /// <summary>Takes whichever lock guards the matcher: its own, or that of the net that it is in.</summary>
    internal virtual void Lock() => Enter();

    internal virtual void Unlock() => Exit();

    /// <summary>The caller holds the lock, unless it is a debugger that has stopped all threads.</summary>
    internal IEnumerable<IMessage> ReadMessages(Gather what)
    {
        var collector = new MessageCollector(what);
        Collect(collector);
        return collector.OldestFirst();
    }

    /// <summary>Removes a caller's message and fails its call. Returns false if a rule, or closing, took it first.</summary>
    internal bool Withdraw(Waiter caller, Exception reason)
    {
        Lock();
        bool wasPending = TryRemove(caller);
        FiringList firings = ExitAfterRemoval();

        // The caller comes first: an inline rule may take long.
        if (wasPending)
        {
            caller.Throw(reason);
        }

        firings.Start();
        return wasPending;
    }

    /// <summary>Fails the waiting callers of an object that has stopped. If memory runs out, nothing has changed.</summary>
    internal virtual void FailCallers()
    {
        Waiter[] callers;
        Lock();
        try
        {
            callers = [.. ReadMessages(Gather.Callers).Select(message => message.Caller!)];
        }
        catch
        {
            Unlock();
            throw;
        }

        // The status cannot change back, so no caller comes after these. The exceptions may run the user's ToString.
        Unlock();
        Exception[] refusals = Array.ConvertAll(callers, _ => Core.Refusal());
        Lock();
        FailAndExit(callers, refusals);
    }

    /// <summary>Lets the batches go that were waiting to fill.</summary>
    internal virtual void BeginDraining()
    {
    }

    /// <summary>Numbers a message, from 1. A lower number is an older message.</summary>
    protected long NextAge()
    {
        AssertLocked();
        return ++arrivals;
    }

    /// <summary>Releases the lock, then reports what user code threw under it.</summary>
    protected void ExitAndReport()
    {
        Unlock();
        UserCode.ReportFailures();
    }

    /// <summary>Releases the lock after an exception, such as for want of memory, has cut a call short.</summary>
    protected virtual void ExitAfterException()
    {
        contest?.End();
        ExitAndReport();
    }

    /// <summary>Releases the lock and starts the rule whose messages were just taken.</summary>
    /// <param name="firing">The match.</param>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    protected void ExitAndStart(Firing firing, Waiter? caller)
    {
        if (firing.IsRepeating)
        {
            ExitAndReport();
            return;
        }

        // Under the lock, so that closing cannot miss a rule whose messages are gone.
        AssertLocked();
        firing.ChoosePlace(caller);
        Unlock();
        firing.ReportFailuresAndStart();
    }

    /// <summary>Whether an object that is not open accepts a one-way call, as it does while it is closing.</summary>
    /// <param name="isState">Whether the channel is a state channel, which a closed object still accepts.</param>
    /// <param name="isOwed">Whether a rule took that state and is sending it back, which even a faulted object accepts.</param>
    protected bool StillAccepts(bool isState = false, bool isOwed = false) => Core.Status switch
    {
        JoinStatus.Closing => true,
        JoinStatus.Closed => isState,
        _ => isOwed,
    };

    /// <summary>Checks a limit that was read from the object.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int CheckLimit(int limit, int least, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(limit, least, name);
        return limit;
    }

    /// <summary>The exception for a call past a channel's limit.</summary>
    protected Exception ChannelFull(int channel, int limit) => ChannelFullException.Of(Core.Table, channel, limit);

    /// <summary>Adds every pending message to the collector.</summary>
    protected abstract void Collect(MessageCollector collector);

    /// <summary>Removes the caller's message if it is still pending.</summary>
    protected virtual bool TryRemove(Waiter caller) => false;

    [Conditional("DEBUG")]
    private protected void AssertLocked() => Debug.Assert(IsLocked, "A matcher's messages are read and changed only under its lock.");

    /// <summary>Releases the lock after callers have left. Returns the rules that their leaving has fired, to be started.</summary>
    private protected virtual FiringList ExitAfterRemoval()
    {
        Exit();
        return default;
    }

    /// <summary>Removes those of the callers that still wait, releases the lock, and fails each with its own exception.</summary>
    private protected void FailAndExit(Waiter?[] callers, Exception[] reasons)
    {
        foreach (ref Waiter? caller in callers.AsSpan())
        {
            caller = TryRemove(caller!) ? caller : null;
        }

        FiringList firings = ExitAfterRemoval();
        for (int i = 0; i < callers.Length; i++)
        {
            callers[i]?.Throw(reasons[i]);
        }

        firings.Start();
    }
}
