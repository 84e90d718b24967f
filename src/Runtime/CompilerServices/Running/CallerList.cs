namespace JoinGen.CompilerServices;

/// <summary>How a caller whose message a rule has taken gets its answer.</summary>
internal enum CallerRole
{
    GetsResult,
    ReleasedAtEnd,
    HasReply,
}

/// <summary>The callers that wait for one firing.</summary>
internal struct CallerList
{
    /// <summary>A pooled firing lets go of a longer list.</summary>
    private const int MostKept = 128;

    private Caller[]? callers;
    private int count;

    /// <summary>The caller, if there is exactly one.</summary>
    public readonly Waiter? Only => count == 1 ? callers![0].Waiter : null;

    public readonly Waiter? BlockingPoolThread
    {
        get
        {
            foreach (Caller caller in All)
            {
                if (caller.Waiter.BlocksPoolThread)
                {
                    return caller.Waiter;
                }
            }

            return null;
        }
    }

    private readonly ReadOnlySpan<Caller> All => callers.AsSpan(0, count);

    public void Add(Waiter waiter, CallerRole role, long ticket = 0)
    {
        if (count == (callers?.Length ?? 0))
        {
            Array.Resize(ref callers, Math.Max(2, count * 2));
        }

        callers![count++] = new Caller(waiter, role, ticket);
    }

    public readonly bool Contains(Waiter waiter)
    {
        foreach (Caller caller in All)
        {
            if (caller.Waiter == waiter)
            {
                return true;
            }
        }

        return false;
    }

    public readonly void Answer<T>(T result)
    {
        foreach (Caller caller in All)
        {
            if (caller.Role == CallerRole.GetsResult)
            {
                ((Waiter<T>)caller.Waiter).Return(result);
            }
        }
    }

    /// <summary>For a rule that has ended well. If memory runs out, nobody has been released, and it can be called again.</summary>
    public readonly void Release(JoinCore core)
    {
        foreach (Caller caller in All)
        {
            if (caller.Role == CallerRole.HasReply && caller.Waiter.Ticket.IsUnanswered(caller.Ticket))
            {
                core.Lifetime.KeptReplies.Keep(caller.Waiter, caller.Ticket);
            }
        }

        foreach (Caller caller in All)
        {
            if (caller.Role == CallerRole.ReleasedAtEnd)
            {
                caller.Waiter.Release();
            }
        }
    }

    /// <summary>Fails the callers that have no answer yet, and forgets all. Returns whether there was such a caller.</summary>
    public bool Fail(Exception exception)
    {
        bool isHeard = false;
        foreach (Caller caller in All)
        {
            if (caller.Role == CallerRole.HasReply)
            {
                // The rule may have passed the reply to another thread, which races us to answer.
                isHeard |= caller.Waiter.Ticket.TryAbandon(caller.Waiter, caller.Ticket, exception);
            }
            else
            {
                caller.Waiter.Throw(exception);
                isHeard = true;
            }
        }

        Clear();
        return isHeard;
    }

    public void Clear()
    {
        if (count > MostKept)
        {
            this = default;
        }

        while (count > 0)
        {
            callers![--count] = default;
        }
    }

    private readonly record struct Caller(Waiter Waiter, CallerRole Role, long Ticket);
}
