using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// Lines of slots in the order of a key, and then of age. Each line is a treap: a search tree that random priorities keep
/// balanced, so that adding or removing any slot costs O(log n), and the first is always at hand.
/// </summary>
/// <typeparam name="TKey">What a message is sorted by.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct SortedLines<TKey>
    where TKey : struct, IComparable<TKey>
{
    /// <summary>The one line of an index that has no key table.</summary>
    public Chain Only;

    private Pages<Node> nodes;

    /// <summary>How many slots there are in all the lines.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The first slot of <see cref="Only"/>.</summary>
    public readonly int First => Only.First;

    /// <summary>Makes room for a new slot, so that adding it cannot fail.</summary>
    public void Reserve(int slot) => nodes.Reach(slot);

    /// <summary>The slot after this one in its line, or 0.</summary>
    public readonly int Next(int slot)
    {
        if (nodes[slot].Right is not 0 and int next)
        {
            while (nodes[next].Left != 0)
            {
                next = nodes[next].Left;
            }

            return next;
        }

        int parent = nodes[slot].Parent;
        while (parent != 0 && nodes[parent].Right == slot)
        {
            slot = parent;
            parent = nodes[slot].Parent;
        }

        return parent;
    }

    /// <summary>The root of the tree that has a slot, or 0 for 0.</summary>
    public readonly int RootAbove(int slot)
    {
        while (slot != 0 && nodes[slot].Parent != 0)
        {
            slot = nodes[slot].Parent;
        }

        return slot;
    }

    /// <summary>The root of the subtree that comes before a slot, or 0.</summary>
    public readonly int Before(int slot) => nodes[slot].Left;

    /// <summary>The root of the subtree that comes after a slot, or 0.</summary>
    public readonly int After(int slot) => nodes[slot].Right;

    /// <summary>Puts a slot in its place in a line.</summary>
    public void Add(ref Chain line, int slot, TKey key, long age)
    {
        ref Node node = ref nodes[slot];
        node = new Node { Key = key, Age = age };
        if (line.First == 0)
        {
            line.First = slot;
        }
        else if (Precedes(ref node, line.First))
        {
            nodes[line.First].Left = slot;
            node.Parent = line.First;
            line.First = slot;
        }
        else
        {
            AddAfter(line.First, slot, ref node);
        }

        // The new leaf rises to where its priority belongs, which keeps the tree balanced.
        while (node.Parent != 0 && PriorityOf(slot) < PriorityOf(node.Parent))
        {
            RotateUp(slot);
        }

        line.Count++;
        Count++;
    }

    /// <summary>Removes a slot. It compares no keys.</summary>
    public void Remove(ref Chain line, int slot)
    {
        line.First = line.First == slot ? Next(slot) : line.First;
        ref Node node = ref nodes[slot];

        // The node sinks until it has at most one child, which then takes its place.
        while (node.Left != 0 && node.Right != 0)
        {
            RotateUp(PriorityOf(node.Left) < PriorityOf(node.Right) ? node.Left : node.Right);
        }

        Replace(node.Parent, slot, node.Left != 0 ? node.Left : node.Right);
        node = default;
        line.Count--;
        Count--;
    }

    /// <summary>Climbs from the first slot only as far as it must, so a slot that goes near the front is quickly placed.</summary>
    private readonly void AddAfter(int first, int slot, ref Node node)
    {
        int parent = first;
        while (nodes[parent].Parent is not 0 and int above && !Precedes(ref node, above))
        {
            parent = above;
        }

        ref int link = ref nodes[parent].Right;
        while (link != 0)
        {
            parent = link;
            link = ref Precedes(ref node, parent) ? ref nodes[parent].Left : ref nodes[parent].Right;
        }

        link = slot;
        node.Parent = parent;
    }

    private readonly bool Precedes(ref Node node, int slot)
    {
        ref Node other = ref nodes[slot];
        int order = node.Key.CompareTo(other.Key);
        return order < 0 || (order == 0 && node.Age < other.Age);
    }

    /// <summary>A scramble of the age, which has nothing to do with the order, and is the same in every run.</summary>
    private readonly ulong PriorityOf(int slot)
    {
        ulong mixed = (ulong)nodes[slot].Age * 0x9E3779B97F4A7C15;
        return (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
    }

    private readonly void RotateUp(int slot)
    {
        ref Node node = ref nodes[slot];
        int parent = node.Parent;
        ref Node above = ref nodes[parent];
        Replace(above.Parent, parent, slot);

        // The subtree between the two changes sides.
        ref int inner = ref above.Left == slot ? ref node.Right : ref node.Left;
        Replace(parent, slot, inner);
        inner = parent;
        above.Parent = slot;
    }

    private readonly void Replace(int parent, int child, int replacement)
    {
        if (parent != 0)
        {
            ref Node above = ref nodes[parent];
            (above.Left == child ? ref above.Left : ref above.Right) = replacement;
        }

        if (replacement != 0)
        {
            nodes[replacement].Parent = parent;
        }
    }

    private struct Node
    {
        public TKey Key;
        public long Age;
        public int Parent;
        public int Left;
        public int Right;
    }
}
