using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>The caller of a replying channel, from its call until it has read the reply.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Waiter : Poolable, IThreadPoolWorkItem
{
    // The low bits of the ticket say what became of a Reply; the rest count the uses of this pooled object.
    private const long Kept = 1, Redeemed = 2, Abandoned = 3, AbandonedAndRedeemed = 4, NextUse = 8;

    private long ticket;
    private JoinCore? replyOwner;
    private JoinGroup? group;
    private CancellationTokenRegistration registration;
    private ManualResetEventSlim? wakeUp;
    private Firing? handedRule;
    private Action<object?>? continuation;
    private object? continuationState;

    private protected Waiter()
    {
    }

    /// <summary>The channel on which the caller's message was stored.</summary>
    public int Channel { get; private set; }

    /// <summary>Where the message was stored. Another message may be there by now.</summary>
    public int Slot { get; private set; }

    /// <summary>Whether the caller blocks a thread of the pool, which is then free to run its rule.</summary>
    internal bool BlocksPoolThread { get; private set; }

    /// <summary>The host of the object that was called, which then decides when the caller goes on.</summary>
    internal JoinHost? Host { get; set; }

    private protected bool Blocks { get; private set; }

    /// <summary>Notes where the caller's message waits, so that cancelling can withdraw it.</summary>
    public void WaitsIn(JoinGroup group, int channel, int slot)
    {
        this.group = group;
        Host = group.Core.Host;
        Channel = channel;
        Slot = slot;
    }

    void IThreadPoolWorkItem.Execute() => Relay.Run(this);

    /// <summary>Runs the continuation that was left with <see cref="LeaveToRelay"/>.</summary>
    internal void Continue()
    {
        (Action<object?> resume, object? state) = (continuation!, continuationState);
        (continuation, continuationState) = (null, null);
        resume(state);
    }

    internal abstract void Throw(Exception exception);

    internal abstract void Release();

    /// <summary>Returns the ticket that a <see cref="Reply{T}"/> for this call must show.</summary>
    internal long IssueTicket(JoinCore core)
    {
        replyOwner = core;
        return ticket;
    }

    internal bool IsUnanswered(long issued) => Volatile.Read(ref ticket) == issued;

    internal bool TryKeep(long issued) => Move(issued, issued + Kept);

    /// <summary>Uses a reply. Returns false if the caller has been failed in its place.</summary>
    internal bool Redeem(long issued)
    {
        if (Claim(issued, Redeemed))
        {
            return true;
        }

        return Move(issued + Abandoned, issued + AbandonedAndRedeemed)
            ? false
            : throw new InvalidOperationException("This reply has been used already. A caller is answered once.");
    }

    /// <summary>Fails the caller of a reply that has not been used. Returns whether it had not.</summary>
    internal bool TryAbandon(long issued, Exception exception)
    {
        if (!Claim(issued, Abandoned))
        {
            return false;
        }

        Throw(exception);
        return true;
    }

    internal void HandOver(Firing rule)
    {
        handedRule = rule;
        WakeUp();
    }

    private protected void LeaveToRelay(Action<object?> continuation, object? state) => (this.continuation, continuationState) = (continuation, state);

    private protected void PrepareToBlock()
    {
        wakeUp ??= new ManualResetEventSlim();
        Blocks = true;
        BlocksPoolThread = Thread.CurrentThread.IsThreadPoolThread;
    }

    private protected void WakeUp()
    {
        Host?.Unblock(this);
        wakeUp!.Set();
    }

    private protected void BlockUntilAnswered()
    {
        if (!wakeUp!.IsSet)
        {
            InlineRules.QueueDeferred();
            Host?.Block(this);
        }

        while (true)
        {
            wakeUp.Wait();
            wakeUp.Reset();
            if (handedRule is not { } rule)
            {
                return;
            }

            handedRule = null;
            rule.RunHere();
        }
    }

    private protected void WithdrawOn(CancellationToken cancellationToken)
    {
        if (cancellationToken.CanBeCanceled && group is not null)
        {
            registration = cancellationToken.UnsafeRegister(static (caller, token) => ((Waiter)caller!).OnCanceled(token), this);
        }
    }

    /// <summary>Clears the waiter after its call. Returns whether it may serve another.</summary>
    private protected bool TryReset()
    {
        if (registration != default)
        {
            EndRegistration();
        }

        group = null;
        replyOwner = null;
        Host = null;
        Blocks = BlocksPoolThread = false;

        // An abandoned reply has one silent use left, which a new ticket would turn into an error.
        long outcome = ticket % NextUse;
        if (outcome >= Abandoned)
        {
            return false;
        }

        ticket += NextUse - outcome;
        return true;
    }

    private void EndRegistration()
    {
        // Waits for a callback that lost the race with a match, or it would withdraw the next caller's message.
        // A host may have stopped that callback for now, and the ticket keeps it harmless.
        if (Host is null)
        {
            registration.Dispose();
        }
        else
        {
            registration.Unregister();
        }

        registration = default;
    }

    private void OnCanceled(CancellationToken token)
    {
        (JoinGroup home, long call) = (group!, ticket);
        if (UserCode.IsRunning)
        {
            // A guard has cancelled the token, and its thread may hold the very lock that withdrawing needs.
            ThreadPool.UnsafeQueueUserWorkItem(static later => later.Caller.Withdraw(later.home, later.call, later.token), (Caller: this, home, call, token), preferLocal: false);
        }
        else
        {
            Host?.Before(home.Core, HostedOperation.Withdraw);
            Withdraw(home, call, token);
        }
    }

    private void Withdraw(JoinGroup home, long call, CancellationToken token)
    {
        if (home.Withdraw(this, call))
        {
            Throw(new OperationCanceledException(token));
        }
    }

    private bool Claim(long issued, long outcome)
    {
        if (Move(issued, issued + outcome))
        {
            return true;
        }

        if (!Move(issued + Kept, issued + outcome))
        {
            return false;
        }

        replyOwner!.Lifetime.Forget(this, issued);
        return true;
    }

    private bool Move(long from, long to) => Interlocked.CompareExchange(ref ticket, to, from) == from;
}
