using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Channels that rules tie together, under one lock. Between calls no rule fits, so a new match always contains the
/// message that has just arrived, and generated code looks for no other.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class JoinGroup(JoinCore core)
{
    private SpinGate gate;
    private long arrivals;
    private Contest? contest;

    /// <summary>The object that the group belongs to.</summary>
    public JoinCore Core { get; } = core;

    /// <summary>This group, and those that it has split into.</summary>
    internal virtual IEnumerable<JoinGroup> WithStripes => [this];

    /// <summary>Compares the matches that one step finds. Used under the lock.</summary>
    protected Contest Contest => contest ??= new Contest();

    /// <summary>Takes the group's own lock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected internal void Enter()
    {
        if (!gate.TryEnter())
        {
            EnterContended();
        }
    }

    /// <summary>Releases the group's own lock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected internal void Exit() => gate.Exit();

    /// <summary>Takes whichever lock guards the group: its own, or that of the net that it is in.</summary>
    internal virtual void Lock() => Enter();

    internal virtual void Unlock() => Exit();

    internal IEnumerable<IMessage> ReadMessages(bool callersOnly)
    {
        var collector = new MessageCollector(callersOnly);
        Collect(collector);
        return collector.OldestFirst();
    }

    /// <summary>Removes a cancelled caller's message. Returns false if a rule, or closing, took it first.</summary>
    internal bool Withdraw(Waiter caller, long ticket)
    {
        Lock();
        bool wasPending = caller.IsUnanswered(ticket) && TryRemove(caller);
        ExitAfterRemoval();
        return wasPending;
    }

    internal virtual void FailCallers()
    {
        Lock();
        Waiter[] callers = [.. ReadMessages(callersOnly: true).Select(message => message.Caller!)];
        Array.ForEach(callers, caller => TryRemove(caller));
        ExitAfterRemoval();
        Array.ForEach(callers, caller => caller.Throw(Core.Refusal()));
    }

    /// <summary>Numbers a message, from 1. A lower number is an older message.</summary>
    protected long NextAge() => ++arrivals;

    /// <summary>Releases the lock, then reports what user code threw under it.</summary>
    protected void ExitAndReport()
    {
        Unlock();
        UserCode.ReportFailures();
    }

    /// <summary>Releases the lock and starts the rule whose messages were just taken.</summary>
    /// <param name="firing">The match.</param>
    /// <param name="caller">The caller of the call in progress, if it waits.</param>
    protected void ExitAndStart(Firing firing, Waiter? caller)
    {
        firing.ChoosePlace(caller);
        ExitAndReport();
        firing.Start();
    }

    /// <summary>For a one-way call on an object that is not open: releases the lock and throws, unless it is still closing.</summary>
    /// <param name="isState">Whether the channel is a state channel, which a closed object still accepts.</param>
    /// <param name="isOwed">Whether a rule took that state and is sending it back, which even a faulted object accepts.</param>
    protected void ThrowUnlessAccepted(bool isState = false, bool isOwed = false)
    {
        JoinStatus status = Core.Status;
        if (status != JoinStatus.Closing && !(isState && status == JoinStatus.Closed) && !isOwed)
        {
            ExitAndReport();
            throw Core.Refusal();
        }
    }

    /// <summary>The exception for a call past a channel's limit.</summary>
    protected Exception ChannelFull(int channel, int limit) => ChannelFullException.Of(Core.Table, channel, limit);

    /// <summary>Adds every pending message to the collector.</summary>
    protected abstract void Collect(MessageCollector collector);

    /// <summary>Removes the caller's message if it is still pending.</summary>
    protected virtual bool TryRemove(Waiter caller) => false;

    private protected virtual void ExitAfterRemoval() => Exit();

    /// <summary>Runs under the lock, when a thread has had to wait for it.</summary>
    private protected virtual void OnContended()
    {
    }

    private protected void ContinueAgesOf(JoinGroup other) => arrivals = other.arrivals;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EnterContended()
    {
        gate.EnterContended();
        OnContended();
    }
}
