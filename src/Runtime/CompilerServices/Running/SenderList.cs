using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The senders that one event has accepted, oldest first. Listing them allocates nothing.</summary>
internal struct SenderList
{
    private Waiter? first;
    private Waiter? last;

    public void Add(Waiter sender)
    {
        if (last is null)
        {
            first = sender;
        }
        else
        {
            last.Link = sender;
        }

        last = sender;
    }

    /// <summary>Empties the list into another.</summary>
    public SenderList Take()
    {
        SenderList taken = this;
        this = default;
        return taken;
    }

    /// <summary>Lets the senders go on. No lock may be held.</summary>
    public readonly void Release()
    {
        for (Waiter? sender = first, next; sender is not null; sender = next)
        {
            // Read first: a sender that goes on may recycle its waiter at once.
            next = Unsafe.As<Waiter>(sender.Link);
            sender.Link = null;
            sender.Release();
        }
    }
}
