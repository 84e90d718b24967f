using System.ComponentModel;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>A combination of messages that fits a rule. Generated code fills it atom by atom, in the order of the pattern.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Candidate
{
    private readonly List<int> slots = [];
    private readonly List<long> agesByAtom = [];
    private readonly List<long> takenAges = [];
    private readonly List<int> atomEnds = [];
    private List<int>? channelsOfEmptyGroups;
    private int rank;
    private long distance;

    internal Candidate()
    {
    }

    /// <summary>The rule's index in the table.</summary>
    public int Rule { get; private set; }

    /// <summary>Adds an atom that takes one message.</summary>
    public Candidate Take(int slot, long age)
    {
        takenAges.Add(age);
        return Read(slot, age);
    }

    /// <summary>Adds an atom that reads one message, whose age only breaks ties.</summary>
    public Candidate Read(int slot, long age)
    {
        slots.Add(slot);
        agesByAtom.Add(age);
        atomEnds.Add(slots.Count);
        return this;
    }

    /// <summary>Adds a group atom.</summary>
    public Candidate Take<T>(List<int> group, ref Slab<T> messages, int channel)
        where T : struct
    {
        if (group.Count == 0)
        {
            (channelsOfEmptyGroups ??= []).Add(channel);
        }

        foreach (int slot in group)
        {
            takenAges.Add(messages.AgeOf(slot));
        }

        return Read(group, ref messages);
    }

    /// <summary>Adds a group atom that reads.</summary>
    public Candidate Read<T>(List<int> group, ref Slab<T> messages)
        where T : struct
    {
        foreach (int slot in group)
        {
            slots.Add(slot);
            agesByAtom.Add(messages.AgeOf(slot));
        }

        atomEnds.Add(slots.Count);
        return this;
    }

    /// <summary>The slots of the atom that was added at the given position.</summary>
    public ReadOnlySpan<int> SlotsOf(int position) =>
        CollectionsMarshal.AsSpan(slots)[(position == 0 ? 0 : atomEnds[position - 1])..atomEnds[position]];

    /// <summary>Negative if <paramref name="left"/> is the better match.</summary>
    internal static int Compare(Candidate left, Candidate right)
    {
        int order = (left.rank, left.distance).CompareTo((right.rank, right.distance));
        order = order != 0 ? order : CompareAges(left.takenAges, right.takenAges);
        order = order != 0 ? order : left.Rule.CompareTo(right.Rule);
        return order != 0 ? order : CompareAges(left.agesByAtom, right.agesByAtom);
    }

    internal void Reset(int rule, int rank, long distance)
    {
        (Rule, this.rank, this.distance) = (rule, rank, distance);
        slots.Clear();
        agesByAtom.Clear();
        takenAges.Clear();
        atomEnds.Clear();
        channelsOfEmptyGroups?.Clear();
    }

    /// <summary>How many of the atoms that take from a channel got no message.</summary>
    internal int EmptyGroupsOn(int channel) => CollectionsMarshal.AsSpan(channelsOfEmptyGroups).Count(channel);

    internal void Seal() => CollectionsMarshal.AsSpan(takenAges).Sort();

    private static int CompareAges(List<long> left, List<long> right)
    {
        for (int i = 0; i < left.Count && i < right.Count; i++)
        {
            if (left[i] != right[i])
            {
                return left[i] < right[i] ? -1 : 1;
            }
        }

        // A list that runs out loses.
        return right.Count.CompareTo(left.Count);
    }
}
