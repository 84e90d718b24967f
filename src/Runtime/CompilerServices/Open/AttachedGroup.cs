using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// The matcher of an object whose rules name open channels. While attached, it has its own copy of each of their messages,
/// tested and indexed like those of any channel, so the same generated searches serve both.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class AttachedGroup(JoinCore core) : OpenGroup(core)
{
    private static long attachments;

    // By channel, with null for the object's own.
    private Inlet?[] inlets = [];

    /// <summary>Its place in the order of attachment, or 0.</summary>
    internal long Attachment { get; private set; }

    internal override IEnumerable<OpenGroup> Neighbours => inlets.OfType<Inlet>().Select(inlet => inlet.Hub);

    /// <summary>Whether the rules that name open channels count.</summary>
    protected bool IsAttached => Attachment != 0;

    /// <summary>Whether they ever have. A rule that is still running may send after the object has been detached.</summary>
    protected bool WasAttached { get; private set; }

    /// <summary>Makes the rules count, and returns what <see cref="Detach"/> must be given.</summary>
    internal long Attach()
    {
        // Before any lock is taken, since this reads the user's members.
        Inlet[] made = CreateInlets();
        OpenGroup[] hubs = [.. made.Select(inlet => inlet.Hub)];
        var byChannel = new Inlet?[Core.Table.Channels.Length];
        Net.LockTogether(this, hubs);

        // Another thread may have attached or closed the object while we waited for the nets.
        if (IsAttached || !Core.IsOpen)
        {
            Unlock();
            Net.Split(this, hubs);
            throw Core.IsOpen ? new InvalidOperationException($"This {Core.Table.ClassName} is attached already.") : Core.Refusal();
        }

        long attachment = Interlocked.Increment(ref attachments);
        Attachment = attachment;
        inlets = byChannel;
        try
        {
            // Made now, since undoing a failed attachment needs it, and must not run out of memory.
            _ = Agenda;
            foreach (Inlet inlet in made)
            {
                inlets[inlet.Channel] = inlet;
                inlet.Hub.Connect(inlet);
            }
        }
        catch
        {
            Disconnect();
            ExitAfterRemoval().Start();
            Net.Split(this, hubs);
            throw;
        }

        WasAttached = true;
        OnAttached();
        SettleAndExit(null);
        return attachment;
    }

    /// <summary>Ends an attachment, unless it has ended. If memory runs out, nothing has changed.</summary>
    internal void Detach(long attachment)
    {
        OpenGroup[] hubs;
        Waiter[] stranded;
        Exception[] reasons;
        Lock();
        if (Attachment != attachment || !IsAttached)
        {
            Unlock();
            return;
        }

        try
        {
            // Nobody hangs: no rule could serve these callers any more.
            hubs = [.. Neighbours.Distinct()];
            stranded = Core.IsOpen ? [.. ReadMessages(Gather.Callers).Where(NeedsAttach).Select(message => message.Caller!)] : [];
            reasons = Array.ConvertAll(stranded, caller => NotAttached(caller.Channel));
        }
        catch
        {
            Unlock();
            throw;
        }

        Disconnect();
        FailAndExit(stranded, reasons);
        Net.Split(this, hubs);
    }

    /// <summary>A stopped object lets go of its open channels, whose messages and callers then wait for other rules.</summary>
    internal override void FailCallers()
    {
        Lock();
        long attachment = Attachment;
        Unlock();

        // If another thread detaches the object first, the number no longer fits, and this does nothing.
        Detach(attachment);
        base.FailCallers();
    }

    internal override Candidate? FindBest(int search, int subject)
    {
        Candidate? best = base.FindBest(search, subject);
        best?.Standing = (Core.Table.Rules[best.Rule].Row, Attachment);
        return best;
    }

    /// <summary>Reads the members that hold the open channels.</summary>
    protected abstract Inlet[] CreateInlets();

    /// <summary>Asks for the searches of the rules that can fire with no open message, which no copy will ask for.</summary>
    protected virtual void OnAttached()
    {
    }

    /// <summary>Takes a message from its open channel, and so from every object that has a copy.</summary>
    protected void Consume(int channel, int origin) => inlets[channel]!.Hub.Remove(origin);

    /// <summary>Whether two members hold the same channel, so that their copies may be of one message.</summary>
    protected bool AreOne(int channel, int other) => inlets[channel]!.Hub == inlets[other]!.Hub;

    /// <summary>The exception for a call that needs the object to be attached.</summary>
    protected Exception NotAttached(int channel) => new InvalidOperationException(
        $"The rules for {Core.Table.ClassName}.{Core.Table.Channels[channel].Name} name open channels, and the object is not attached. "
        + "Call Joins.Attach on it first, and keep the result undisposed.");

    private bool NeedsAttach(IMessage message) => Core.Table.Channels[message.Channel].NeedsAttach;

    private void Disconnect()
    {
        Attachment = 0;
        foreach (Inlet? inlet in inlets)
        {
            inlet?.Hub.Disconnect(inlet);
        }

        inlets = [];
    }

    /// <summary>An open channel knows where its messages come from, also those that came before the object was attached.</summary>
    private protected override MessageOrigin TakeOrigin(int channel, long age) =>
        inlets.ElementAtOrDefault(channel) is { } inlet ? inlet.Hub.FindOrigin(0, age) : base.TakeOrigin(channel, age);
}
