using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The pending messages of a channel, each in a numbered slot that it keeps. Indexes put the slots in order.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Slab<T>
    where T : struct
{
    private Pages<Cell> cells;
    private int firstFree;

    /// <summary>How many messages are pending.</summary>
    public int Count { readonly get; private set; }

    /// <summary>Whether the slab is empty after a burst, so that it and its indexes should be dropped.</summary>
    public readonly bool IsOversized => Count == 0 && LastSlot > Pages.MostKept;

    /// <summary>Whether the next message gets a slot that no other has had.</summary>
    public readonly bool IsFull => firstFree == 0;

    internal int LastSlot { readonly get; private set; }

    /// <summary>The message in a slot.</summary>
    public readonly ref T this[int slot] => ref cells[slot].Message;

    /// <summary>The arrival number of the message in a slot.</summary>
    public readonly long AgeOf(int slot) => cells[slot].Age;

    /// <summary>The arrival number of the message in a slot, or for slot 0, the least that there is.</summary>
    public readonly long AgeOrLeast(int slot) => slot == 0 ? 1 : AgeOf(slot);

    /// <summary>Whether a slot has a message.</summary>
    public readonly bool Holds(int slot) => slot <= LastSlot && AgeOf(slot) > 0;

    /// <summary>The slots that have a message.</summary>
    public readonly int[] OldestFirst()
    {
        Slab<T> slab = this;
        return [.. Enumerable.Range(1, LastSlot).Where(slot => slab.Holds(slot)).OrderBy(slot => slab.AgeOf(slot))];
    }

    /// <summary>Copies the messages in some slots.</summary>
    public readonly T[] Copy(ReadOnlySpan<int> slots)
    {
        T[] messages = slots.IsEmpty ? [] : new T[slots.Length];
        for (int i = 0; i < messages.Length; i++)
        {
            messages[i] = this[slots[i]];
        }

        return messages;
    }

    /// <summary>Makes room in a full slab, so that the next <see cref="Add"/> cannot fail. Returns the slot that it will use.</summary>
    public int Reserve()
    {
        cells.Reach(LastSlot + 1);
        return LastSlot + 1;
    }

    /// <summary>Stores a message and returns its slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in T message, long age)
    {
        int slot = firstFree != 0 ? firstFree : LastSlot + 1;
        ref Cell cell = ref cells.Reach(slot);
        Debug.Assert(cell.Age <= 0, "The free list leads to a slot that is in use.");
        LastSlot = Math.Max(LastSlot, slot);
        firstFree = (int)-cell.Age;
        cell.Message = message;
        cell.Age = age;
        Count++;
        return slot;
    }

    /// <summary>Empties a slot and returns its message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Remove(int slot)
    {
        Debug.Assert(Holds(slot), "The slot is free.");
        ref Cell cell = ref cells[slot];
        T message = cell.Message;
        cell.Message = default;
        cell.Age = -firstFree;
        firstFree = slot;
        Count--;
        return message;
    }

    private struct Cell
    {
        public T Message;

        // In a free cell: the next free slot, negated.
        public long Age;
    }
}
