using System.ComponentModel;
using System.Runtime.InteropServices;

namespace JoinGen.CompilerServices;

/// <summary>Keeps lines sorted by type distance, then by age, by remembering where each run of one distance ends.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NearestFirst
{
    private readonly Dictionary<(int Entry, long Distance), (int Last, int Count)> runs = [];

    // As many as the payload types have depths of inheritance: a handful.
    private readonly List<long> distances = [];

    /// <summary>Returns the slot that the new one goes after, or 0.</summary>
    internal int Insert(int entry, long distance, int slot)
    {
        int position = distances.BinarySearch(distance);
        if (position < 0)
        {
            distances.Insert(position = ~position, distance);
        }

        (int Last, int Count) before = default;
        while (position >= 0 && !runs.TryGetValue((entry, distances[position]), out before))
        {
            position--;
        }

        ref (int Last, int Count) run = ref CollectionsMarshal.GetValueRefOrAddDefault(runs, (entry, distance), out _);
        run = (slot, run.Count + 1);
        return before.Last;
    }

    internal void Remove(int entry, long distance, int slot, int previous)
    {
        ref (int Last, int Count) run = ref CollectionsMarshal.GetValueRefOrNullRef(runs, (entry, distance));
        run = (run.Last == slot ? previous : run.Last, run.Count - 1);
        if (run.Count == 0 && runs.Remove((entry, distance)) && runs.Count == 0 && runs.Capacity > Pages.MostKept)
        {
            runs.TrimExcess();
        }
    }
}
