using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// The key entries for which all of a rule's keyed atoms have their messages, in a heap by the age of the oldest. A
/// message without that key then finds its partners without passing the keys that are incomplete.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct ReadyKeys
{
    private IndexedHeap heap;

    /// <summary>How many entries are ready.</summary>
    public readonly int Count => heap.Count;

    /// <summary>A ready entry. The first has the oldest message, and the others are in no order.</summary>
    public readonly int this[int index] => heap[index];

    /// <summary>Makes room for an entry, so that <see cref="Set"/> cannot fail.</summary>
    public void Reserve(int entry) => heap.Reserve(entry);

    /// <summary>Notes the age of an entry's oldest message, or with 0 or less, that the entry is not ready.</summary>
    public void Set(int entry, long age)
    {
        if (age > 0)
        {
            heap.Set(entry, age);
        }
        else
        {
            heap.Remove(entry);
        }
    }

    /// <summary>Gives back the memory of a burst, if no entry is ready.</summary>
    public void Trim()
    {
        if (heap.IsOversized)
        {
            heap = default;
        }
    }
}
