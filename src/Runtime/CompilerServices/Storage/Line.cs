using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The slots of the messages that fit an atom, oldest first. Slot 0 ends the line.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public partial struct Line
{
    private Links links;
    private Chain chain;

    /// <summary>The first slot.</summary>
    public readonly int First => chain.First;

    /// <summary>How many slots there are.</summary>
    public readonly int Count => chain.Count;

    internal readonly int Last => links.Last(chain);

    /// <summary>Makes room for a new slot, so that adding it cannot fail.</summary>
    public void Reserve(int slot) => links.Reserve(slot);

    /// <summary>The slot after this one.</summary>
    public readonly int Next(int slot) => links.Next(chain, slot);

    /// <summary>Puts a slot last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int slot) => links.Append(ref chain, slot);

    /// <summary>Removes a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int slot) => links.Remove(ref chain, slot);

    internal readonly int Previous(int slot) => links.Previous(chain, slot);
}
