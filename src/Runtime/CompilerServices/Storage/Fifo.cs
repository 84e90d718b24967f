using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The pending messages of a channel from which only the oldest is ever taken. It is its own index, whose one slot is 1.
/// The oldest message is a field, so a channel that never has two allocates nothing.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Fifo<T>
    where T : struct
{
    private Cell oldest;
    private Cell[]? ring;
    private int head;

    /// <summary>How many messages are pending.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The slot of the oldest message, or 0.</summary>
    public readonly int First => Count == 0 ? 0 : 1;

    /// <summary>The oldest message.</summary>
    public readonly T this[int slot] => oldest.Message;

    /// <summary>The arrival number of the oldest message.</summary>
    public readonly long AgeOf(int slot) => oldest.Age;

    /// <summary>Stores a message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in T message, long age)
    {
        int behind = Count - 1;
        if (behind < 0)
        {
            oldest = new Cell(message, age);
        }
        else
        {
            Cell[] cells = ring is { } roomy && behind < roomy.Length ? roomy : Grow();
            cells[(head + behind) & (cells.Length - 1)] = new Cell(message, age);
        }

        Count++;
    }

    /// <summary>Removes the oldest message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Remove(int slot)
    {
        T message = oldest.Message;
        if (--Count == 0)
        {
            oldest = default;
            return message;
        }

        Cell[] cells = ring!;
        (oldest, cells[head]) = (cells[head], default);
        head = (head + 1) & (cells.Length - 1);
        if (Count == 1 && cells.Length > Arrays.LongestKept)
        {
            (ring, head) = (null, 0);
        }

        return message;
    }

    internal readonly (T Message, long Age) At(int position)
    {
        Cell cell = position == 0 ? oldest : ring![(head + position - 1) & (ring.Length - 1)];
        return (cell.Message, cell.Age);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Cell[] Grow()
    {
        var larger = new Cell[checked((ring?.Length ?? 2) * 2)];
        ring.AsSpan(head).CopyTo(larger);
        ring.AsSpan(0, head).CopyTo(larger.AsSpan((ring?.Length ?? 0) - head));
        head = 0;
        return ring = larger;
    }

    private readonly record struct Cell(T Message, long Age);
}
