using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// A <see cref="Line"/> for each key. The head of each line is in the key's entry of a <see cref="KeyTable{TKey, TChains}"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public partial struct KeyedLines
{
    private Links links;

    /// <summary>How many slots there are in all the lines.</summary>
    public int Count { readonly get; private set; }

    /// <summary>Makes room for a new slot, so that adding it cannot fail.</summary>
    public void Reserve(int slot) => links.Reserve(slot);

    /// <summary>The slot after this one.</summary>
    public readonly int Next(ref Chain line, int slot) => links.Next(line, slot);

    /// <summary>Puts a slot last in a line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ref Chain line, int slot)
    {
        links.Append(ref line, slot);
        Count++;
    }

    /// <summary>Removes a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(ref Chain line, int slot)
    {
        links.Remove(ref line, slot);
        Count--;
    }
}
