using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// Slots in the order of a key, and then of age, of which only the first is ever asked for. It is a heap with four children
/// to a node and the keys in place, so adding mostly touches one or two cache lines where a search tree touches twenty.
/// </summary>
/// <typeparam name="TKey">What a message is sorted by.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct SortedHeap<TKey>
    where TKey : struct, IComparable<TKey>
{
    private const int Children = 4;

    private Node[]? nodes;

    /// <summary>Where each slot's node is.</summary>
    private int[]? places;

    /// <summary>How many slots there are.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The first slot, or 0.</summary>
    public readonly int First => Count == 0 ? 0 : nodes![0].Slot;

    /// <summary>Makes room for a new slot, so that adding it cannot fail.</summary>
    public void Reserve(int slot)
    {
        if (slot >= (places?.Length ?? 0))
        {
            // The places last, since their length stands for both.
            int length = Math.Max(Children, 2 * slot);
            Array.Resize(ref nodes, length);
            Array.Resize(ref places, length);
        }
    }

    /// <summary>Puts a slot in its place.</summary>
    public void Add(int slot, TKey key, long age)
    {
        var node = new Node(key, age, slot);
        Put(node, Raise(node, Count++));
    }

    /// <summary>Removes a slot.</summary>
    public void Remove(int slot)
    {
        int gap = places![slot];
        Node last = nodes![--Count];
        nodes[Count] = default;
        if (gap != Count)
        {
            // The last node fills the gap. It may belong above it or below it.
            int raised = Raise(last, gap);
            Put(last, raised != gap ? raised : Lower(last, gap));
        }
    }

    /// <summary>Removes a slot that may not be here.</summary>
    public void RemoveIfPresent(int slot)
    {
        if (slot < places?.Length && places[slot] < Count && nodes![places[slot]].Slot == slot)
        {
            Remove(slot);
        }
    }

    /// <summary>Gives back the memory of a burst, if the heap is empty.</summary>
    public void Trim()
    {
        if (Count == 0 && places?.Length > Pages.MostKept)
        {
            this = default;
        }
    }

    /// <summary>Moves a gap up until the node belongs in it, and returns its place.</summary>
    private readonly int Raise(in Node node, int gap)
    {
        while (gap > 0 && node.Precedes(nodes![(gap - 1) / Children]))
        {
            int parent = (gap - 1) / Children;
            Put(nodes[parent], gap);
            gap = parent;
        }

        return gap;
    }

    /// <summary>Moves a gap down until the node belongs in it, and returns its place.</summary>
    private readonly int Lower(in Node node, int gap)
    {
        Node[] all = nodes!;
        for (int first = (gap * Children) + 1; first < Count; first = (gap * Children) + 1)
        {
            int best = first;
            for (int child = first + 1; child < Math.Min(first + Children, Count); child++)
            {
                best = all[child].Precedes(all[best]) ? child : best;
            }

            if (!all[best].Precedes(node))
            {
                break;
            }

            Put(all[best], gap);
            gap = best;
        }

        return gap;
    }

    private readonly void Put(in Node node, int place)
    {
        nodes![place] = node;
        places![node.Slot] = place;
    }

    private readonly record struct Node(TKey Key, long Age, int Slot)
    {
        public bool Precedes(in Node other)
        {
            int order = Key.CompareTo(other.Key);
            return order < 0 || (order == 0 && Age < other.Age);
        }
    }
}
