using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Circular, doubly linked lists of slots, in one array that parallels the channel's slab. A list of one slot has no links,
/// so while every key has one message, the array is not touched.
/// </summary>
internal partial struct Links
{
    private Pages<Link> links;

    /// <summary>Makes room for a new slot, so that linking it cannot fail. A channel that never has two messages needs none.</summary>
    public void Reserve(int slot)
    {
        if (slot > 1)
        {
            links.Reach(slot);
        }
    }

    /// <summary>The slot after this one, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Next(in Chain chain, int slot)
    {
        int next = chain.Count == 1 ? chain.First : links[slot].Next;
        return next == chain.First ? 0 : next;
    }

    /// <summary>The slot before this one, or 0.</summary>
    public readonly int Previous(in Chain chain, int slot) => slot == chain.First ? 0 : links[slot].Previous;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Last(in Chain chain) => chain.Count <= 1 ? chain.First : links[chain.First].Previous;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ref Chain chain, int slot)
    {
        if (chain.Count == 0)
        {
            chain = new Chain { First = slot, Count = 1 };
        }
        else
        {
            LinkAfter(ref chain, slot, Last(chain));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Remove(ref Chain chain, int slot)
    {
        Debug.Assert(chain.Count > 1 || chain.First == slot, "The slot is not in this chain.");
        if (--chain.Count == 0)
        {
            chain.First = 0;
            return;
        }

        Link link = links[slot];
        links[link.Previous].Next = link.Next;
        links[link.Next].Previous = link.Previous;
        chain.First = chain.First == slot ? link.Next : chain.First;
    }

    private void LinkAfter(ref Chain chain, int slot, int previous)
    {
        // Code from 0.1.0 reserves nothing.
        links.Reach(slot);
        ref Link before = ref links.Reach(previous);

        // A lone slot has no links yet, so it is its own next.
        int next = chain.Count++ == 1 ? previous : before.Next;
        links[slot] = new Link { Previous = previous, Next = next };
        before.Next = slot;
        links[next].Previous = slot;
    }

    private struct Link
    {
        public int Previous;
        public int Next;
    }
}
