using System.Diagnostics;

namespace JoinGen.CompilerServices;

/// <summary>Numbers from 1, such as slots, in a heap by a priority. Any of them can be moved or removed in O(log n).</summary>
internal struct IndexedHeap
{
    private Pages<(long Priority, int Item)> heap;

    // By item: its place in the heap, or 0.
    private Pages<int> places;
    private int reserved;

    public int Count { readonly get; private set; }

    /// <summary>Whether it is empty after a burst.</summary>
    public readonly bool IsOversized => Count == 0 && reserved > Pages.MostKept;

    /// <summary>The first item has the lowest priority, and the others are in no order.</summary>
    public readonly int this[int index] => heap[index + 1].Item;

    /// <summary>Makes room for all items up to this one, so that setting them cannot fail.</summary>
    public void Reserve(int item)
    {
        for (; reserved < item; reserved++)
        {
            heap.Reach(reserved + 1);
            places.Reach(reserved + 1);
        }
    }

    /// <summary>Adds or moves an item. If memory runs out, nothing has changed.</summary>
    public void Set(int item, long priority)
    {
        Reserve(item);
        int place = places[item];
        if (place == 0)
        {
            place = ++Count;
        }

        Sift(place, (priority, item));
    }

    /// <summary>Returns whether the item was there.</summary>
    public bool Remove(int item)
    {
        int place = item <= reserved ? places[item] : 0;
        if (place == 0)
        {
            return false;
        }

        places[item] = 0;

        // The last item fills the gap, unless it was the one removed.
        if (place <= --Count)
        {
            Sift(place, heap[Count + 1]);
        }

        return true;
    }

    /// <summary>Puts an item at a place, or as far above or below it as its priority asks.</summary>
    private readonly void Sift(int place, (long Priority, int Item) moved)
    {
        for (; place > 1 && heap[place / 2].Priority > moved.Priority; place /= 2)
        {
            Put(place, heap[place / 2]);
        }

        for (int child = place * 2; child <= Count; place = child, child *= 2)
        {
            child += child < Count && heap[child + 1].Priority < heap[child].Priority ? 1 : 0;
            if (heap[child].Priority >= moved.Priority)
            {
                break;
            }

            Put(place, heap[child]);
        }

        Put(place, moved);
        Debug.Assert(place == 1 || heap[place / 2].Priority <= moved.Priority, "No item comes before its parent.");
    }

    private readonly void Put(int place, (long Priority, int Item) moved)
    {
        heap[place] = moved;
        places[moved.Item] = place;
    }
}
