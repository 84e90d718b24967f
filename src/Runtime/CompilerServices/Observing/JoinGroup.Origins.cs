using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

// Follows each message from its call to its firing, while someone listens. All of this runs under the lock, and none of it throws.
public abstract partial class JoinGroup
{
    private OriginTable? origins;

    /// <summary>Whether someone wants to hear of messages that are stored.</summary>
    protected static bool IsWatched
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Tracing.IsOn | RuleMetrics.CountsPending;
    }

    internal MessageOrigin FindOrigin(int channel, long age) => origins?.Find(channel, age) ?? default;

    internal HashSet<long> ReadAges()
    {
        var collector = new MessageCollector(Gather.Everything);
        Collect(collector);
        return [.. collector.Ages];
    }

    internal void Count(MessageCollector collector)
    {
        Lock();
        try
        {
            Collect(collector);
        }
        finally
        {
            Unlock();
        }
    }

    /// <summary>Notes a message that is about to be stored.</summary>
    protected void NoteArrival(int channel, long age) => Note(channel, age, isCounted: false, MessageOrigin.Here);

    /// <summary>Notes a message that is about to join so many others, in a channel that is kept as a count.</summary>
    protected void NoteCountedArrival(int channel, long others) => Note(channel, others, isCounted: true, MessageOrigin.Here);

    /// <summary>Notes that a message which has just been stored is the one with which a sender has waited.</summary>
    protected void NoteAcceptance(int channel, long age, long ageOfSender) =>
        Note(channel, age, isCounted: false, TakeOrigin(channel, ageOfSender));

    /// <summary>Tells a firing of a message that it is about to take.</summary>
    protected void Trace(Firing firing, int channel, long age) => firing.Trace!.Add(channel, TakeOrigin(channel, age));

    /// <summary>Tells a firing of a group that it is about to take.</summary>
    protected void Trace<T>(Firing firing, int channel, ref Slab<T> messages, ReadOnlySpan<int> slots)
        where T : struct
    {
        foreach (int slot in slots)
        {
            Trace(firing, channel, messages.AgeOf(slot));
        }
    }

    /// <summary>Tells a firing of the oldest messages of a queue, which it is about to take.</summary>
    protected void Trace<T>(Firing firing, int channel, ref Fifo<T> messages, int count)
        where T : struct
    {
        Fifo<T>.Walker walker = messages.Walk();
        for (int i = 0; i < count; i++)
        {
            Trace(firing, channel, walker.Next().Age);
        }
    }

    /// <summary>Tells a firing that it is about to take the oldest of so many messages, in a channel that is kept as a count.</summary>
    protected void TraceCounted(Firing firing, int channel, long count) =>
        firing.Trace!.Add(channel, origins?.TakeCounted(channel, count) ?? default);

    private protected virtual MessageOrigin TakeOrigin(int channel, long age) => origins?.Take(channel, age) ?? default;

    private void Note(int channel, long place, bool isCounted, MessageOrigin origin)
    {
        try
        {
            Core.ListForGauge();
            if (!Tracing.IsOn)
            {
                return;
            }

            origins ??= new OriginTable(this);
            if (isCounted)
            {
                origins.AddCounted(channel, place, origin);
            }
            else
            {
                origins.Add(channel, place, origin);
            }
        }
        catch (OutOfMemoryException)
        {
            // The message must be stored all the same.
        }
    }
}
