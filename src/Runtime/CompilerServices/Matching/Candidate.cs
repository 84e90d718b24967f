using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>A combination of messages that fits a rule. Generated code fills it atom by atom, in the order of the pattern.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Candidate
{
    private const int FirstCapacity = 4;

    private Pick[] picks = new Pick[FirstCapacity];
    private int count;
    private int atoms;
    private bool hasGroup;
    private List<int>? channelsOfEmptyGroups;

    // Sorted only when a comparison gets as far as row 8, which most candidates never meet.
    private long[] takenAges = [];
    private int takenCount;

    private int rank;
    private long distance;

    internal Candidate()
    {
    }

    /// <summary>The rule's index in its table.</summary>
    public int Rule { get; private set; }

    /// <summary>For a match that competes with those of other objects: its rule, and its object's place in the order of attachment.</summary>
    internal (RuleRow Row, long Attachment)? Standing { get; set; }

    private ReadOnlySpan<Pick> Picks => picks.AsSpan(0, count);

    /// <summary>Adds an atom that takes one message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Candidate Take(int slot, long age) => Add(new Pick(age, slot, (short)atoms++, IsTaken: true));

    /// <summary>Adds an atom that reads one message, whose age only breaks ties.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Candidate Read(int slot, long age) => Add(new Pick(age, slot, (short)atoms++, IsTaken: false));

    /// <summary>Adds a group atom on the given channel.</summary>
    public Candidate Take<T>(List<int> group, ref Slab<T> messages, int channel)
        where T : struct
    {
        if (group.Count == 0)
        {
            (channelsOfEmptyGroups ??= []).Add(channel);
        }

        return Add(group, ref messages, isTaken: true);
    }

    /// <summary>Adds a group atom that reads.</summary>
    public Candidate Read<T>(List<int> group, ref Slab<T> messages)
        where T : struct => Add(group, ref messages, isTaken: false);

    /// <summary>The slot of the single atom that was added at the given position.</summary>
    public int SlotOf(int position) => picks[hasGroup ? Start(position) : position].Slot;

    /// <summary>The slots of the group that was added at the given position.</summary>
    public int[] SlotsOf(int position)
    {
        int start = Start(position);
        int[] slots = new int[Start(position + 1) - start];
        for (int i = 0; i < slots.Length; i++)
        {
            slots[i] = picks[start + i].Slot;
        }

        return slots;
    }

    /// <summary>Negative if <paramref name="left"/> is the better match.</summary>
    internal static int Compare(Candidate left, Candidate right)
    {
        (RuleRow? leftRow, RuleRow? rightRow) = (left.Standing?.Row, right.Standing?.Row);
        int order = leftRow is null ? left.rank.CompareTo(right.rank) : RuleRow.CompareRanks(leftRow, rightRow!);
        order = order != 0 ? order : left.distance.CompareTo(right.distance);
        order = order != 0 || leftRow is null ? order : RuleRow.CompareInterfaces(leftRow, rightRow!);
        order = order != 0 ? order : CompareAges(left.SortedAges(), right.SortedAges());
        order = order != 0 ? order : (left.Standing?.Attachment, left.Rule).CompareTo((right.Standing?.Attachment, right.Rule));
        for (int i = 0; order == 0 && i < left.count && i < right.count; i++)
        {
            order = left.picks[i].Age.CompareTo(right.picks[i].Age);
        }

        return order != 0 ? order : right.count.CompareTo(left.count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Reset(int rule, int rank, long distance)
    {
        (Rule, this.rank, this.distance) = (rule, rank, distance);
        (count, atoms, takenCount, hasGroup, Standing) = (0, 0, 0, false, null);
        channelsOfEmptyGroups?.Clear();
    }

    /// <summary>Gives back the memory that a large group took. The candidate must not be in use.</summary>
    internal void Trim()
    {
        if (picks.Length > Pages.MostKept)
        {
            picks = [];
            takenAges = [];
            count = 0;
        }
    }

    internal int EmptyGroupsOn(int channel) => channelsOfEmptyGroups?.Count(other => other == channel) ?? 0;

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
            takenAges = takenAges.Length < count ? new long[picks.Length] : takenAges;
            foreach (Pick pick in Picks)
            {
                takenAges[takenCount] = pick.Age;
                takenCount += pick.IsTaken ? 1 : 0;
            }

            takenAges.AsSpan(0, takenCount).Sort();
        }

        return takenAges.AsSpan(0, takenCount);
    }

    private int Start(int position)
    {
        int start = 0;
        while (start < count && picks[start].Atom < position)
        {
            start++;
        }

        return start;
    }

    private Candidate Add<T>(List<int> group, ref Slab<T> messages, bool isTaken)
        where T : struct
    {
        foreach (int slot in group)
        {
            Add(new Pick(messages.AgeOf(slot), slot, (short)atoms, isTaken));
        }

        atoms++;
        hasGroup = true;
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Candidate Add(Pick pick)
    {
        if (count == picks.Length)
        {
            Array.Resize(ref picks, Math.Max(FirstCapacity, count * 2));
        }

        picks[count++] = pick;
        return this;
    }

    private readonly record struct Pick(long Age, int Slot, short Atom, bool IsTaken);
}
