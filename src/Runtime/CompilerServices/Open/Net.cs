using System.Diagnostics;

namespace JoinGen.CompilerServices;

/// <summary>
/// Open channels and attached objects that rules tie together, under one lock and one agenda. Attaching merges nets and
/// detaching splits them, so nets that share nothing never contend. No thread waits for one net while it holds another.
/// </summary>
internal sealed class Net(long lastAge)
{
    private static readonly long Origin = Stopwatch.GetTimestamp();

    // Leaves room between two ticks of a coarse clock for the messages that are sent within one.
    private static readonly long Stretch = Math.Max(1, 1_000_000_000 / Stopwatch.Frequency);

    private SpinGate gate;
    private int owner;
    private long lastAge = lastAge;

    public Agenda Agenda => field ??= new Agenda();

    /// <summary>Null while the net is a single group.</summary>
    private HashSet<OpenGroup>? Members { get; set; }

    /// <summary>Locks the net that a group is in, which may change while this thread waits.</summary>
    public static void Lock(OpenGroup group)
    {
        for (Net net = group.Net; ; net = group.Net)
        {
            net.Enter();
            if (net == group.Net)
            {
                return;
            }

            net.Exit();
        }
    }

    /// <summary>Puts the groups in one net, and locks it.</summary>
    public static void LockTogether(OpenGroup group, OpenGroup[] others)
    {
        Array.ForEach(others, other => other.Net.ThrowIfHeldByThisThread());
        for (SpinWait spinner = default; ; spinner.SpinOnce())
        {
            Lock(group);
            if (others.All(other => TryMerge(group, other)))
            {
                return;
            }

            group.Net.Exit();
        }
    }

    /// <summary>Gives a group that has just been detached, and each part that only it held together, a net of its own.</summary>
    public static void Split(OpenGroup detached, IReadOnlyList<OpenGroup> formerNeighbours)
    {
        Lock(detached);
        Net net = detached.Net;

        // With one neighbour nothing else can have come apart, and the rest of a large net need not be walked.
        foreach (OpenGroup start in formerNeighbours.Skip(1).Prepend(detached).Where(start => start.Net == net))
        {
            HashSet<OpenGroup> part = Reachable(start, until: formerNeighbours[0]);
            if (!part.Contains(formerNeighbours[0]))
            {
                var own = new Net(net.lastAge) { Members = part };
                own.Enter();
                foreach (OpenGroup member in part)
                {
                    net.Members?.Remove(member);
                    member.Net = own;
                }

                own.Exit();
            }
        }

        net.Exit();
    }

    /// <summary>Numbers a message by the clock, so that its age still means something if this net is later merged with another.</summary>
    public long NextAge() => lastAge = Math.Max(lastAge + 1, (Stopwatch.GetTimestamp() - Origin) * Stretch);

    public void ThrowIfHeldByThisThread()
    {
        if (Volatile.Read(ref owner) == Environment.CurrentManagedThreadId)
        {
            throw new InvalidOperationException("An open channel was used by code that runs while its messages are matched. Guards, getters, Deconstruct and Equals must not call channels, attach or detach.");
        }
    }

    public void Exit()
    {
        owner = 0;
        gate.Exit();
    }

    private static bool TryMerge(OpenGroup group, OpenGroup other)
    {
        (Net mine, Net theirs) = (group.Net, other.Net);
        if (mine == theirs || !theirs.gate.TryEnter())
        {
            return mine == theirs;
        }

        if (other.Net != theirs)
        {
            theirs.Exit();
            return false;
        }

        (mine.Members, theirs.Members, theirs.owner) = (mine.Members ?? [group], theirs.Members ?? [other], mine.owner);
        (Net larger, Net smaller) = mine.Members.Count >= theirs.Members.Count ? (mine, theirs) : (theirs, mine);
        larger.lastAge = Math.Max(larger.lastAge, smaller.lastAge);
        foreach (OpenGroup member in smaller.Members!)
        {
            larger.Members!.Add(member);
            member.Net = larger;
        }

        smaller.Members = null;
        smaller.Exit();
        return true;
    }

    private static HashSet<OpenGroup> Reachable(OpenGroup start, OpenGroup until)
    {
        HashSet<OpenGroup> found = [start];
        for (var pending = new Queue<OpenGroup>(found); !found.Contains(until) && pending.TryDequeue(out OpenGroup? group);)
        {
            foreach (OpenGroup neighbour in group.Neighbours.Where(found.Add))
            {
                pending.Enqueue(neighbour);
            }
        }

        return found;
    }

    private void Enter()
    {
        if (!gate.TryEnter())
        {
            ThrowIfHeldByThisThread();
            gate.EnterContended();
        }

        owner = Environment.CurrentManagedThreadId;
    }
}
