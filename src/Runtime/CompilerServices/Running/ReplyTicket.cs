namespace JoinGen.CompilerServices;

/// <summary>
/// What has become of a caller's <see cref="Reply{T}"/>. A reply may outlive its call, whose waiter is pooled, so it holds
/// the number that was issued for it, and can act only while that number is current.
/// </summary>
internal struct ReplyTicket
{
    // The low bits say what became of the reply. The others count the uses of the waiter.
    private const long Kept = 1;
    private const long Redeemed = 2;
    private const long Abandoned = 3;
    private const long AbandonedAndRedeemed = 4;
    private const long NextUse = 8;

    private long number;
    private JoinCore? owner;

    public long Issue(JoinCore core)
    {
        owner = core;
        return number;
    }

    public bool IsUnanswered(long issued) => Volatile.Read(ref number) == issued;

    /// <summary>Notes that the reply has outlived its rule, unless it has been used.</summary>
    public bool TryKeep(long issued) => Move(issued, issued + Kept);

    /// <summary>Uses the reply. Returns false if the caller has been failed in its place.</summary>
    public bool Redeem(Waiter caller, long issued)
    {
        if (Claim(caller, issued, Redeemed))
        {
            return true;
        }

        // The user cannot know that closing has failed the caller, so one use is no error.
        if (Move(issued + Abandoned, issued + AbandonedAndRedeemed))
        {
            return false;
        }

        throw new InvalidOperationException("This reply has been used already. A caller is answered once.");
    }

    /// <summary>Fails the caller of a reply that has not been used. Returns whether it had not.</summary>
    public bool TryAbandon(Waiter caller, long issued, Exception exception)
    {
        if (!Claim(caller, issued, Abandoned))
        {
            return false;
        }

        caller.Throw(exception);
        return true;
    }

    /// <summary>Moves on to the next use of the waiter, if it may have one.</summary>
    public bool TryRenew()
    {
        owner = null;

        // An abandoned reply has one silent use left, which a new number would turn into an error.
        long outcome = number & (NextUse - 1);
        if (outcome >= Abandoned)
        {
            return false;
        }

        number += NextUse - outcome;
        return true;
    }

    /// <summary>Answering and abandoning race with each other, and with the end of the rule. One move wins.</summary>
    private bool Claim(Waiter caller, long issued, long outcome)
    {
        if (Move(issued, issued + outcome))
        {
            return true;
        }

        if (!Move(issued + Kept, issued + outcome))
        {
            return false;
        }

        owner!.Lifetime.KeptReplies.Forget(caller, issued);
        return true;
    }

    private bool Move(long from, long to) => Interlocked.CompareExchange(ref number, to, from) == from;
}
