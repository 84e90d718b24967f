using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A <see cref="Line"/> for each entry of a <see cref="KeyTable{TKey}"/>. Entry 0, a key that is not there, has an empty one.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct KeyedLines
{
    private Links links;
    private Chain[]? chains;

    /// <summary>How many slots there are in all the lines.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The first slot of an entry's line.</summary>
    public readonly int FirstOf(int entry) => chains is { } all && (uint)(entry - 1) < (uint)all.Length ? all[entry - 1].First : 0;

    /// <summary>How many slots an entry's line has.</summary>
    public readonly int CountOf(int entry) => chains is { } all && (uint)(entry - 1) < (uint)all.Length ? all[entry - 1].Count : 0;

    /// <summary>The slot after this one.</summary>
    public readonly int Next(int slot) => links.Next(slot);

    /// <summary>The entry in whose line a slot stands.</summary>
    public readonly int EntryOf(int slot) => links.TagOf(slot);

    /// <summary>Puts a slot last in an entry's line.</summary>
    public void Add(int entry, int slot)
    {
        ref Chain chain = ref Arrays.Reach(ref chains, entry);
        links.Insert(ref chain, slot, chain.Last, entry);
        Count++;
    }

    /// <summary>Puts a slot last among those of its entry whose types are as near.</summary>
    public void Add(int entry, int slot, NearestFirst order, long distance)
    {
        links.Insert(ref Arrays.Reach(ref chains, entry), slot, order.Insert(entry, distance, slot), entry);
        Count++;
    }

    /// <summary>Removes a slot and returns its entry.</summary>
    public int Remove(int slot)
    {
        int entry = links.TagOf(slot);
        links.Remove(ref chains![entry - 1], slot);
        if (--Count == 0)
        {
            links.Trim();
            Arrays.Trim(ref chains);
        }

        return entry;
    }

    /// <summary>Removes a slot that was added with a distance, and returns its entry.</summary>
    public int Remove(int slot, NearestFirst order, long distance)
    {
        order.Remove(links.TagOf(slot), distance, slot, links.Previous(slot));
        return Remove(slot);
    }
}
