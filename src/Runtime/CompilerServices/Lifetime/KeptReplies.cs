namespace JoinGen.CompilerServices;

/// <summary>The replies that have outlived their rules, so that closing or faulting can fail their callers.</summary>
internal sealed class KeptReplies(JoinCore root)
{
    private SpinGate gate;
    private HashSet<(Waiter Caller, long Ticket)>? replies;

    /// <summary>Watches over a reply that its rule has not used. If memory runs out, nothing has changed.</summary>
    public void Keep(Waiter caller, long ticket)
    {
        root.Host?.Touch(root);
        gate.Enter(this);
        try
        {
            // Stopping writes the status before it takes this lock, so it finds whatever is kept here.
            if (root.IsOpen)
            {
                (replies ??= []).Add((caller, ticket));

                // Another thread may have used the reply just now, and has then found nothing to forget.
                if (!caller.Ticket.TryKeep(ticket))
                {
                    replies.Remove((caller, ticket));
                }

                return;
            }
        }
        finally
        {
            gate.Exit();
        }

        // The object has stopped. The caller is failed outside the lock, since that may schedule its continuation.
        caller.Ticket.TryAbandon(caller, ticket, root.Refusal());
    }

    public void Forget(Waiter caller, long ticket)
    {
        root.Host?.Touch(root);
        gate.Enter(this);
        replies?.Remove((caller, ticket));
        if (replies is { Count: 0, Capacity: > Pages.MostKept })
        {
            replies = null;
        }

        gate.Exit();
    }

    /// <summary>If memory runs out, it can be called again.</summary>
    public void FailCallers()
    {
        (Waiter, long)[] kept;
        gate.Enter(this);
        try
        {
            kept = [.. replies ?? []];
        }
        finally
        {
            gate.Exit();
        }

        // Outside the lock, since abandoning a reply comes back here to forget it. A reply that is used meanwhile wins.
        foreach ((Waiter caller, long ticket) in kept)
        {
            caller.Ticket.TryAbandon(caller, ticket, root.Refusal());
        }
    }
}
