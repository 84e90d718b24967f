using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// A matcher whose channels are all counts. They are packed in one word, which a call changes by compare-and-swap. Whoever
/// needs the lock (a count that overflows its bits, a snapshot, closing) first freezes the word and unpacks it.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class TokenGroup(JoinCore core) : JoinGroup(core)
{
    private const long Frozen = -1;

    private long word;

    /// <summary>Reads the packed counts. Returns false if the call must take the lock.</summary>
    protected bool TryRead(out long counts) => (counts = Volatile.Read(ref word)) != Frozen && Core.IsOpen;

    /// <summary>Replaces the packed counts, unless they have changed.</summary>
    protected bool TrySwap(long seen, long counts)
    {
        if (Interlocked.CompareExchange(ref word, counts, seen) == seen)
        {
            return true;
        }

        // Letting the winner keep the cache line for a while is faster for both.
        Thread.SpinWait(SpinGate.LongestPause);
        return false;
    }

    /// <summary>Takes the messages of a match and starts its rule, unless the counts have changed.</summary>
    protected bool TryFire(long seen, long counts, Firing firing)
    {
        // Counted first, so that CloseAsync cannot miss a rule whose messages are gone.
        firing.ChoosePlace(null);
        if (!TrySwap(seen, counts))
        {
            firing.Discard();
            return false;
        }

        firing.Start();
        return true;
    }

    /// <summary>Under the lock: takes the counts out of the word, and sends every call to the lock.</summary>
    protected long Freeze() => word == Frozen ? 0 : Interlocked.Exchange(ref word, Frozen);

    /// <summary>Under the lock: puts the counts back in the word.</summary>
    protected void Thaw(long counts) => Volatile.Write(ref word, counts);
}
