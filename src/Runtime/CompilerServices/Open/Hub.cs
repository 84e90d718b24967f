using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>An open channel: a join object with no rule of its own, which keeps each message until an attached object takes it.</summary>
internal abstract class Hub : OpenGroup
{
    private protected Hub(string name)
        : base(new OwnCore(new RuleTable(
            "JoinChannel",
            [new ChannelRow(name ?? throw new ArgumentNullException(nameof(name)), isOpen: true)],
            []))) => ((OwnCore)Core).Hub = this;

    internal abstract void Connect(Inlet inlet);

    internal abstract void Disconnect(Inlet inlet);

    /// <summary>Removes a message and all its copies.</summary>
    internal abstract void Remove(int origin);

    protected override void Search(int search, int subject) => throw new NotSupportedException();

    protected override Firing Take(Candidate match) => throw new NotSupportedException();

    internal sealed class OwnCore(RuleTable table) : JoinCore(null, isShared: false)
    {
        public Hub Hub { get; set; } = null!;

        public override RuleTable Table => table;

        protected override JoinGroup?[] GetGroups() => [Hub];
    }
}

internal class Hub<T>(string name) : Hub(name)
{
    private Slab<Posting> postings;

    internal override IEnumerable<OpenGroup> Neighbours => Inlets.Select(inlet => inlet.Group);

    protected List<Inlet<T>> Inlets { get; } = [];

    protected virtual bool Replies => false;

    public void Send(T value)
    {
        Announce(value, default);
        Lock();
        if (!Core.IsOpen && !StillAccepts())
        {
            Unlock();
            throw Core.Refusal();
        }

        if (PostAndExit(value, null) is { } refusal)
        {
            ExceptionDispatchInfo.Throw(refusal);
        }
    }

    internal override void Connect(Inlet inlet)
    {
        Inlets.Add((Inlet<T>)inlet);
        foreach (int origin in Core.IsOpen && postings.Count > 0 ? postings.OldestFirst() : [])
        {
            Inlets[^1].Copy(origin, postings[origin].Value, postings[origin].Caller, postings.AgeOf(origin));
        }
    }

    internal override void Disconnect(Inlet inlet)
    {
        // An attachment that ran out of memory may not have got as far as this inlet.
        if (Inlets.LastIndexOf((Inlet<T>)inlet) is >= 0 and int index)
        {
            Inlets.RemoveAt(index);
            DropCopies(inlet);
        }
    }

    internal override void Remove(int origin)
    {
        postings.Remove(origin);
        foreach (Inlet<T> inlet in CollectionsMarshal.AsSpan(Inlets))
        {
            inlet.DropCopy(origin);
        }

        if (postings.IsOversized)
        {
            postings = default;
            foreach (Inlet<T> inlet in CollectionsMarshal.AsSpan(Inlets))
            {
                inlet.Trim();
            }
        }
    }

    /// <summary>A closed channel keeps its one-way messages, and no rule sees them any more.</summary>
    internal override void FailCallers()
    {
        Lock();
        foreach (Inlet<T> inlet in CollectionsMarshal.AsSpan(Inlets))
        {
            DropCopies(inlet);
        }

        ExitAfterRemoval().Start();
        base.FailCallers();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Announce(T value, CancellationToken cancellationToken)
    {
        if (Core.IsHosted)
        {
            Core.Announce(new Posting(value, null), isPutBack: false, cancellationToken);
        }
    }

    /// <summary>
    /// Stores a message and matches it. Returns an exception, having changed nothing, if its key, a clock or memory failed.
    /// </summary>
    protected Exception? PostAndExit(T value, Waiter? caller)
    {
        Net net = Net;
        int origin = 0;
        net.BeginAdmission();
        try
        {
            // Made now, since removing the message again may need it.
            _ = net.Agenda;
            long age = NextAge();
            if (IsWatched)
            {
                NoteArrival(0, age);
            }

            origin = postings.Add(new Posting(value, caller), age);
            caller?.WaitsIn(this, 0, origin);
            foreach (Inlet<T> inlet in Core.IsOpen ? CollectionsMarshal.AsSpan(Inlets) : [])
            {
                inlet.Copy(origin, value, caller, age);
            }
        }
        catch (Exception exception)
        {
            net.TryRefuse(exception);
        }

        Exception? refusal = net.EndAdmission();

        // The copies that were made before the refusal go too, so no object sees the message.
        if (refusal is not null && origin != 0)
        {
            Remove(origin);
        }

        SettleAndExit(caller);
        return refusal;
    }

    protected override void Collect(MessageCollector collector) => collector.Add(ref postings, replies: Replies);

    protected override bool TryRemove(Waiter caller)
    {
        bool isPending = postings.Holds(caller.Slot) && postings[caller.Slot].Caller == caller;
        if (isPending)
        {
            Remove(caller.Slot);
        }

        return isPending;
    }

    private void DropCopies(Inlet inlet)
    {
        for (int origin = 1; postings.Count > 0 && origin <= postings.LastSlot; origin++)
        {
            inlet.DropCopy(origin);
        }
    }

    private readonly record struct Posting(T Value, Waiter? Caller) : IMessage
    {
        public int Channel => 0;

        public object?[] GetArguments() => Value switch
        {
            NoValue => [],
            ITuple tuple when typeof(T).IsValueType => [.. Enumerable.Range(0, tuple.Length).Select(i => tuple[i])],
            _ => [Value],
        };
    }
}
