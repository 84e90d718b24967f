using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>A <see cref="Line"/> for each key. The ends of each line are in the key's entry of a <see cref="KeyTable{TKey, TChains}"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct KeyedLines
{
    private Links links;

    /// <summary>How many slots there are in all the lines.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The slot after this one.</summary>
    public readonly int Next(int slot) => links.Next(slot);

    /// <summary>The entry in whose line a slot stands.</summary>
    public readonly int EntryOf(int slot) => links.TagOf(slot);

    /// <summary>Puts a slot last in an entry's line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ref Chain line, int entry, int slot)
    {
        links.Insert(ref line, slot, line.Last, entry);
        Count++;
    }

    /// <summary>Puts a slot last among those of its entry whose types are as near.</summary>
    public void Add(ref Chain line, int entry, int slot, NearestFirst order, long distance)
    {
        links.Insert(ref line, slot, order.Insert(entry, distance, slot), entry);
        Count++;
    }

    /// <summary>Removes a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(ref Chain line, int slot)
    {
        links.Remove(ref line, slot);
        Count--;
    }

    /// <summary>Removes a slot that was added with a distance.</summary>
    public void Remove(ref Chain line, int slot, NearestFirst order, long distance)
    {
        order.Remove(links.TagOf(slot), distance, slot, links.Previous(slot));
        Remove(ref line, slot);
    }
}
