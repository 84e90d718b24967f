using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// The pending messages of a channel from which only the oldest are ever taken. It is its own index, whose one slot is 1.
/// The oldest message is a field, so a channel that never has two allocates nothing; the rest are in linked segments, so a
/// backlog is never copied and its memory goes as it drains.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Fifo<T>
    where T : struct
{
    private Cell oldest;
    private Backlog? backlog;

    /// <summary>How many messages are pending.</summary>
    public int Count { readonly get; private set; }

    /// <summary>The slot of the oldest message, or 0.</summary>
    public readonly int First => Count == 0 ? 0 : 1;

    /// <summary>The oldest message.</summary>
    public readonly T this[int slot] => oldest.Message;

    internal readonly IEnumerable<Cell> Cells => Count == 0 ? [] : (backlog?.Cells ?? []).Take(Count - 1).Prepend(oldest);

    /// <summary>The arrival number of the oldest message.</summary>
    public readonly long AgeOf(int slot) => oldest.Age;

    /// <summary>Stores a message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in T message, long age)
    {
        ref Cell last = ref Count == 0 ? ref oldest : ref (backlog ??= new Backlog()).Append();
        last = new Cell(message, age);
        Count++;
    }

    /// <summary>Removes the oldest message.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Remove(int slot)
    {
        T message = oldest.Message;
        oldest = --Count == 0 ? default : backlog!.TakeFirst();
        return message;
    }

    /// <summary>Copies the oldest messages.</summary>
    public readonly T[] Copy(int count)
    {
        T[] messages = count == 0 ? [] : new T[count];
        Walker walker = Walk();
        for (int i = 0; i < messages.Length; i++)
        {
            messages[i] = walker.Next().Message;
        }

        return messages;
    }

    /// <summary>Removes the oldest messages, and returns the age of the last of them, or 0.</summary>
    public long RemoveFirst(int count)
    {
        long age = 0;
        for (int i = 0; i < count; i++)
        {
            age = oldest.Age;
            Remove(1);
        }

        return age;
    }

    internal readonly Walker Walk() => new(oldest, backlog);

    internal void ReplaceLast(in T message, long age) => (Count == 1 ? ref oldest : ref backlog!.Last) = new Cell(message, age);

    internal readonly record struct Cell(T Message, long Age);

    /// <summary>Reads the messages from the oldest on. It must not be asked for more than there are.</summary>
    internal struct Walker(Cell oldest, Backlog? backlog)
    {
        private Segment? segment;
        private int index = -1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Cell Next()
        {
            if (index < 0)
            {
                (segment, index) = backlog?.Start ?? (null, 0);
                return oldest;
            }

            if (index == segment!.Cells.Length)
            {
                segment = segment.Next!;
                index = 0;
            }

            return segment.Cells[index++];
        }
    }

    internal sealed class Backlog
    {
        private const int LongestSegment = 512;

        private Segment head = new(4);
        private Segment tail;
        private Segment? spare;
        private int read;
        private int written;

        public Backlog() => tail = head;

        public (Segment? Segment, int Index) Start => (head, read);

        public ref Cell Last => ref tail.Cells[written - 1];

        /// <summary>From the oldest on, and past the newest.</summary>
        public IEnumerable<Cell> Cells => Segments().SelectMany(segment => segment.Cells).Skip(read);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ref Cell Append()
        {
            if (written == tail.Cells.Length)
            {
                tail.Next = spare ?? new Segment(Math.Min(LongestSegment, written * 2));
                tail = tail.Next;
                spare = null;
                written = 0;
            }

            return ref tail.Cells[written++];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Cell TakeFirst()
        {
            if (read == head.Cells.Length)
            {
                Segment drained = head;
                head = drained.Next!;
                drained.Next = null;
                read = 0;

                // Once the segments have stopped growing, a steady flow reuses them and allocates nothing.
                spare = drained.Cells.Length == head.Cells.Length ? drained : null;
            }

            ref Cell cell = ref head.Cells[read++];
            Cell first = cell;
            cell = default;

            // The backlog is empty, so it starts again at the front of its segment.
            if (read == written && head == tail)
            {
                read = 0;
                written = 0;
            }

            return first;
        }

        private IEnumerable<Segment> Segments()
        {
            for (Segment? segment = head; segment is not null; segment = segment.Next)
            {
                yield return segment;
            }
        }
    }

    internal sealed class Segment(int length)
    {
        public Cell[] Cells { get; } = new Cell[length];

        public Segment? Next { get; set; }
    }
}
