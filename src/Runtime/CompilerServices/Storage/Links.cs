using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>Doubly linked lists of slots, in one array that parallels the channel's slab.</summary>
internal struct Links
{
    private Link[]? links;

    public readonly int Next(int slot) => links![slot - 1].Next;

    public readonly int Previous(int slot) => links![slot - 1].Previous;

    /// <summary>The number that the slot was inserted with, or 0 if it is in no list.</summary>
    public readonly int TagOf(int slot) => links is not null && slot <= links.Length ? links[slot - 1].Tag : 0;

    /// <summary>Inserts a slot after another, or first if <paramref name="previous"/> is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(ref Chain chain, int slot, int previous, int tag)
    {
        ref Link link = ref Arrays.Reach(ref links, slot);
        ref int forward = ref previous == 0 ? ref chain.First : ref links![previous - 1].Next;
        int next = forward;
        link = new Link { Previous = previous, Next = next, Tag = tag };
        forward = slot;
        (next == 0 ? ref chain.Last : ref links![next - 1].Previous) = slot;
        chain.Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Remove(ref Chain chain, int slot)
    {
        ref Link link = ref links![slot - 1];
        (link.Previous == 0 ? ref chain.First : ref links[link.Previous - 1].Next) = link.Next;
        (link.Next == 0 ? ref chain.Last : ref links[link.Next - 1].Previous) = link.Previous;
        link.Tag = 0;
        chain.Count--;
    }

    private struct Link
    {
        public int Previous;
        public int Next;
        public int Tag;
    }
}
