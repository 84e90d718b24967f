using System.Diagnostics;

namespace JoinGen.CompilerServices;

/// <summary>
/// Open channels and attached objects that rules tie together, under one lock and one agenda. Attaching merges nets and
/// detaching splits them, so nets that share nothing never contend. No thread waits long for one net while it holds another.
/// </summary>
internal sealed class Net(long lastAge)
{
    private const int ReadingsBeforeClaim = 1024;

    private static readonly long Origin = Stopwatch.GetTimestamp();

    // Leaves room between two ticks of a coarse clock for the messages that are sent within one.
    private static readonly long Stretch = Math.Max(1, 1_000_000_000 / Stopwatch.Frequency);

    private static long lastId;

    /// <summary>The net that was the last to number a message, if it has claimed this. Otherwise 0.</summary>
    private static long soleNumberer;

    private readonly long id = Interlocked.Increment(ref lastId);
    private uint clockReadings;
    private SpinGate gate;

    /// <summary>The id of the thread that has the lock, or 0. A thread can be sure only of whether it is its own.</summary>
    private int owner;
    private long lastAge = lastAge;
    private bool isAdmitting;
    private Exception? refusal;

    public Agenda Agenda => AgendaIfAny ??= new Agenda();

    public Agenda? AgendaIfAny { get; private set; }

    public bool IsHeldByThisThread => Volatile.Read(ref owner) == Environment.CurrentManagedThreadId;

    /// <summary>Null while the net is a single matcher.</summary>
    private HashSet<OpenGroup>? Members { get; set; }

    /// <summary>Locks the net that a matcher is in, which may change while this thread waits.</summary>
    public static void Lock(OpenGroup matcher)
    {
        for (Net net = matcher.Net; ; net = matcher.Net)
        {
            net.Enter();

            // A matcher moves only under its net's lock, so if it is still here, it stays.
            if (net == matcher.Net)
            {
                return;
            }

            net.Exit();
        }
    }

    /// <summary>Puts the matchers in one net, and locks it.</summary>
    public static void LockTogether(OpenGroup matcher, OpenGroup[] others)
    {
        Array.ForEach(others, other => other.Net.ThrowIfHeldByThisThread());
        Interrupts interrupts = default;
        for (int yields = 16; ; yields = Math.Min(yields * 2, 1 << 16))
        {
            Lock(matcher);
            bool isMerged = false;
            try
            {
                isMerged = TryMergeAll(matcher, others, yields);
            }
            finally
            {
                if (!isMerged)
                {
                    matcher.Net.Exit();
                }
            }

            if (isMerged)
            {
                interrupts.Repeat();
                return;
            }

            // The other net's holder may want this one. Two threads that merge the same nets must not keep in step.
            interrupts.Sleep(Random.Shared.Next(2));
        }
    }

    /// <summary>Gives a matcher that has just been detached, and each part that only it held together, a net of its own.</summary>
    public static void Split(OpenGroup detached, IReadOnlyList<OpenGroup> formerNeighbours)
    {
        Lock(detached);
        Net net = detached.Net;
        try
        {
            // An event that ran out of memory has left triggers here, which may be those of any member.
            if (net.AgendaIfAny is not { IsEmpty: false })
            {
                net.SplitOff(detached, formerNeighbours);
            }
        }
        catch (OutOfMemoryException)
        {
            // Parts that stay in one net only share a lock that they need not.
        }
        finally
        {
            net.Exit();
        }
    }

    /// <summary>Begins to offer a new message to the attached objects, any of which may refuse it.</summary>
    public void BeginAdmission() => isAdmitting = true;

    /// <summary>Returns the exception with which the new message was refused, if it was.</summary>
    public Exception? EndAdmission()
    {
        Exception? reason = refusal;
        refusal = null;
        isAdmitting = false;
        return reason;
    }

    /// <summary>
    /// Makes an exception that of the call whose message this thread is offering. Returns false if there is no such call.
    /// </summary>
    public bool TryRefuse(Exception exception)
    {
        if (!IsHeldByThisThread || !isAdmitting)
        {
            return false;
        }

        refusal ??= exception;
        return true;
    }

    public bool IsRefusal(Exception exception) => exception == refusal;

    /// <summary>Numbers a message by the clock, so that its age still means something if this net is later merged with another.</summary>
    public long NextAge()
    {
        // While no other net numbers any message, counting keeps the same order, and is far cheaper.
        long sole = Volatile.Read(ref soleNumberer);
        if (sole == id)
        {
            return ++lastAge;
        }

        // The shared word is written seldom, so nets that are busy at once do not contend for it.
        bool claims = ++clockReadings % ReadingsBeforeClaim == 0;
        if (claims || sole != 0)
        {
            Volatile.Write(ref soleNumberer, claims ? id : 0);
        }

        long byClock = (Stopwatch.GetTimestamp() - Origin) * Stretch;
        lastAge = Math.Max(lastAge + 1, byClock);
        return lastAge;
    }

    public void ThrowIfHeldByThisThread()
    {
        if (IsHeldByThisThread)
        {
            throw new InvalidOperationException(
                "An open channel was used by code that runs while its messages are matched. "
                + "Guards, getters, Deconstruct and Equals must not call channels, attach or detach.");
        }
    }

    public void Exit()
    {
        owner = 0;
        gate.Exit();
    }

    private static bool TryMergeAll(OpenGroup matcher, OpenGroup[] others, int yields)
    {
        foreach (OpenGroup other in others)
        {
            if (!TryMerge(matcher, other, yields))
            {
                return false;
            }
        }

        return true;
    }

    private static bool TryMerge(OpenGroup matcher, OpenGroup other, int yields)
    {
        Net mine = matcher.Net;
        Net theirs = other.Net;

        // The wait for the second lock is bounded, since its holder may be waiting for ours.
        if (mine == theirs || !theirs.gate.TryEnterReserved(yields))
        {
            return mine == theirs;
        }

        // Of the two locks, the one that guards no matcher afterwards is released.
        Net released = theirs;
        try
        {
            // It has moved to another net while we waited for this one.
            if (other.Net != theirs)
            {
                return false;
            }

            mine.Members ??= [matcher];
            theirs.Members ??= [other];
            theirs.owner = mine.owner;
            Net larger = mine.Members.Count >= theirs.Members.Count ? mine : theirs;
            Net smaller = larger == mine ? theirs : mine;
            larger.Absorb(smaller);
            released = smaller;
            return true;
        }
        finally
        {
            released.Exit();
        }
    }

    private static HashSet<OpenGroup> Reachable(OpenGroup start, OpenGroup until)
    {
        HashSet<OpenGroup> found = [start];
        for (var pending = new Queue<OpenGroup>(found); !found.Contains(until) && pending.TryDequeue(out OpenGroup? matcher);)
        {
            foreach (OpenGroup neighbour in matcher.Neighbours.Where(found.Add))
            {
                pending.Enqueue(neighbour);
            }
        }

        return found;
    }

    private void Absorb(Net smaller)
    {
        // All that can fail comes first.
        Members!.EnsureCapacity(Members.Count + smaller.Members!.Count);
        if (smaller.AgendaIfAny is { IsEmpty: false } unfinished)
        {
            Agenda.TakeOver(unfinished);
        }

        lastAge = Math.Max(lastAge, smaller.lastAge);
        foreach (OpenGroup member in smaller.Members)
        {
            Members.Add(member);
            member.Net = this;
        }

        smaller.Members = null;
    }

    private void SplitOff(OpenGroup detached, IReadOnlyList<OpenGroup> formerNeighbours)
    {
        // With one neighbour nothing else can have come apart, and the rest of a large net need not be walked.
        foreach (OpenGroup start in formerNeighbours.Skip(1).Prepend(detached).Where(start => start.Net == this))
        {
            HashSet<OpenGroup> part = Reachable(start, until: formerNeighbours[0]);
            if (part.Contains(formerNeighbours[0]))
            {
                continue;
            }

            var own = new Net(lastAge) { Members = part };

            // Locked until all have moved, or a thread could use the new net while it has only some of its members.
            own.Enter();
            foreach (OpenGroup member in part)
            {
                Members?.Remove(member);
                member.Net = own;
            }

            own.Exit();
        }

        if (Members is { Capacity: > Pages.MostKept } members && members.Count < members.Capacity / 8)
        {
            members.TrimExcess();
        }
    }

    private void Enter()
    {
        if (!gate.TryEnter())
        {
            // The lock is not reentrant, so a guard that calls a channel would wait for itself.
            ThrowIfHeldByThisThread();
            gate.EnterContended(this);
        }

        owner = Environment.CurrentManagedThreadId;
    }
}
