using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>
/// The key entries for which all of a rule's keyed atoms have their messages, in a heap by the age of the oldest. A
/// message without that key then finds its partners without passing the keys that are incomplete.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct ReadyKeys
{
    private Pages<(long Age, int Entry)> heap;

    // By entry: its place in the heap, or 0.
    private Pages<int> places;

    /// <summary>How many entries are ready.</summary>
    public int Count { readonly get; private set; }

    /// <summary>A ready entry. The first has the oldest message, and the others are in no order.</summary>
    public readonly int this[int index] => heap[index + 1].Entry;

    /// <summary>Notes the age of an entry's oldest message, or with 0 or less, that the entry is not ready.</summary>
    public void Set(int entry, long age)
    {
        int place = places.Has(entry) ? places[entry] : 0;
        if (age > 0)
        {
            Sift(place != 0 ? place : ++Count, (age, entry));
        }
        else if (place != 0)
        {
            places[entry] = 0;
            if (place <= --Count)
            {
                Sift(place, heap[Count + 1]);
            }
        }
    }

    private void Sift(int place, (long Age, int Entry) item)
    {
        for (; place > 1 && heap[place / 2].Age > item.Age; place /= 2)
        {
            Put(place, heap[place / 2]);
        }

        for (int child = place * 2; child <= Count; place = child, child *= 2)
        {
            child += child < Count && heap[child + 1].Age < heap[child].Age ? 1 : 0;
            if (heap[child].Age >= item.Age)
            {
                break;
            }

            Put(place, heap[child]);
        }

        Put(place, item);
    }

    private void Put(int place, (long Age, int Entry) item)
    {
        heap.Reach(place) = item;
        places.Reach(item.Entry) = place;
    }
}
