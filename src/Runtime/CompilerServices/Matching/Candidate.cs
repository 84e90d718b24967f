using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>A combination of messages that fits a rule. Generated code fills it atom by atom, in the order of the pattern.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Candidate
{
    private const int FirstCapacity = 4;

    // Of each message, in the order of the atoms. The age of one that is only read is negated.
    private int[] slots = new int[FirstCapacity];
    private long[] ages = new long[FirstCapacity];
    private int count;
    private int atoms;

    /// <summary>Where each group atom's messages are. Most matches have none.</summary>
    private List<GroupRange>? groups;

    // Sorted only when a comparison gets as far as the ages, which most candidates never meet.
    private long[] takenAges = [];
    private int takenCount;

    private int rank;
    private long distance;

    internal Candidate()
    {
    }

    /// <summary>The rule's index in its table.</summary>
    public int Rule { get; private set; }

    /// <summary>
    /// For a match that competes with those of other objects: its rule, and its object's place in the order of attachment.
    /// </summary>
    internal (RuleRow Row, long Attachment)? Standing { get; set; }

    /// <summary>Adds an atom that takes one message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Candidate Take(int slot, long age) => AddAtom(slot, age);

    /// <summary>Adds an atom that reads one message, whose age only breaks ties.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Candidate Read(int slot, long age) => AddAtom(slot, -age);

    /// <summary>Adds a group atom on the given channel.</summary>
    public Candidate Take<T>(List<int> group, ref Slab<T> messages, int channel)
        where T : struct => AddGroup(group, ref messages, takenFrom: channel);

    /// <summary>Adds a group atom that takes the oldest messages of a queue. They have no slots, so only their number counts.</summary>
    public Candidate Take<T>(int size, ref Fifo<T> messages, int channel)
        where T : struct
    {
        MakeRoom(size);
        (groups ??= []).Add(new GroupRange(atoms++, count, size, channel));
        Fifo<T>.Walker walker = messages.Walk();
        foreach (ref long age in ages.AsSpan(count, size))
        {
            age = walker.Next().Age;
        }

        count += size;
        return this;
    }

    /// <summary>Adds a group atom that reads.</summary>
    public Candidate Read<T>(List<int> group, ref Slab<T> messages)
        where T : struct => AddGroup(group, ref messages, takenFrom: -1);

    /// <summary>The slot of the single atom that was added at the given position.</summary>
    public int SlotOf(int position)
    {
        int index = position;
        foreach (GroupRange group in CollectionsMarshal.AsSpan(groups))
        {
            index += group.Atom < position ? group.Count - 1 : 0;
        }

        return slots[index];
    }

    /// <summary>The slots of the group that was added at the given position.</summary>
    public ReadOnlySpan<int> GroupAt(int position)
    {
        int i = 0;
        while (groups![i].Atom != position)
        {
            i++;
        }

        return slots.AsSpan(groups[i].Start, groups[i].Count);
    }

    /// <summary>Negative if <paramref name="left"/> is the better match.</summary>
    internal static int Compare(Candidate left, Candidate right)
    {
        int order = CompareByMerit(left, right);
        if (order == 0)
        {
            // The object that was attached first wins, and then the rule that was declared first.
            order = (left.Standing?.Attachment, left.Rule).CompareTo((right.Standing?.Attachment, right.Rule));
        }

        // Two matches of one rule: the older message wins, atom by atom, and then the larger group.
        for (int i = 0; order == 0 && i < left.count && i < right.count; i++)
        {
            order = Math.Abs(left.ages[i]).CompareTo(Math.Abs(right.ages[i]));
        }

        return order != 0 ? order : right.count.CompareTo(left.count);
    }

    /// <summary>Compares by rank, type distance and the ages of the taken messages alone.</summary>
    internal static int CompareByMerit(Candidate left, Candidate right)
    {
        RuleRow? leftRow = left.Standing?.Row;
        RuleRow? rightRow = right.Standing?.Row;
        int order = leftRow is null ? left.rank.CompareTo(right.rank) : RuleRow.CompareRanks(leftRow, rightRow!);
        if (order == 0)
        {
            order = left.distance.CompareTo(right.distance);
        }

        if (order == 0 && leftRow is not null)
        {
            order = RuleRow.CompareInterfaces(leftRow, rightRow!);
        }

        return order != 0 ? order : CompareAges(left.SortedAges(), right.SortedAges());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Reset(int rule, int rank, long distance)
    {
        Rule = rule;
        this.rank = rank;
        this.distance = distance;
        count = 0;
        atoms = 0;
        takenCount = 0;
        Standing = null;
        groups?.Clear();
    }

    /// <summary>Gives back the memory that a large group took. The candidate must not be in use.</summary>
    internal void Trim()
    {
        if (slots.Length > Pages.MostKept)
        {
            slots = [];
            ages = [];
            takenAges = [];
            count = 0;
        }
    }

    internal int EmptyGroupsOn(int channel) => groups?.Count(group => group.TakenFrom == channel && group.Count == 0) ?? 0;

    private static int CompareAges(ReadOnlySpan<long> left, ReadOnlySpan<long> right)
    {
        int same = left.CommonPrefixLength(right);

        // A list that runs out loses.
        return same < left.Length && same < right.Length ? left[same].CompareTo(right[same]) : right.Length.CompareTo(left.Length);
    }

    private ReadOnlySpan<long> SortedAges()
    {
        if (takenCount == 0)
        {
            takenAges = takenAges.Length < count ? new long[ages.Length] : takenAges;
            foreach (long age in ages.AsSpan(0, count))
            {
                // The age of a message that is only read is negative, and is overwritten by the next.
                takenAges[takenCount] = age;
                takenCount += age > 0 ? 1 : 0;
            }

            takenAges.AsSpan(0, takenCount).Sort();
        }

        return takenAges.AsSpan(0, takenCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Candidate AddAtom(int slot, long age)
    {
        MakeRoom(1);
        slots[count] = slot;
        ages[count++] = age;
        atoms++;
        return this;
    }

    private Candidate AddGroup<T>(List<int> group, ref Slab<T> messages, int takenFrom)
        where T : struct
    {
        MakeRoom(group.Count);
        (groups ??= []).Add(new GroupRange(atoms++, count, group.Count, takenFrom));
        foreach (int slot in CollectionsMarshal.AsSpan(group))
        {
            slots[count] = slot;
            ages[count++] = takenFrom < 0 ? -messages.AgeOf(slot) : messages.AgeOf(slot);
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeRoom(int more)
    {
        if (count + more > slots.Length)
        {
            // The slots last, since their length stands for both.
            int length = Math.Max(count + more, Math.Max(FirstCapacity, count * 2));
            Array.Resize(ref ages, length);
            Array.Resize(ref slots, length);
        }
    }

    /// <summary><c>TakenFrom</c> is the channel, or -1 if the group is only read.</summary>
    private readonly record struct GroupRange(int Atom, int Start, int Count, int TakenFrom);
}
