using JoinGen.Coordination.Search;

namespace JoinGen.Coordination.Bach;

/// <summary>
/// A state of an agent and its store: how many tokens or threads each place has. Its step is that of the paper's Figures 1 and 2.
/// </summary>
internal sealed class Marking(AgentNet net)
{
    // Sorted by place, with no zero counts.
    private int[] places = new int[16];
    private int[] counts = new int[16];
    private int length;

    public bool HasEnded => length == 0 || places[length - 1] < net.Tokens.Length;

    /// <summary>The places that have threads.</summary>
    public ReadOnlySpan<int> Points => places.AsSpan(0, length)[FirstPoint..];

    public IReadOnlyDictionary<Term, int> Store => Enumerable.Range(0, FirstPoint).ToDictionary(i => net.Tokens[places[i]], i => counts[i]);

    public int KindsOfToken => FirstPoint;

    private int FirstPoint => Find(net.Tokens.Length) is var index && index < 0 ? ~index : index;

    public static Marking Initial(AgentNet net, IEnumerable<KeyValuePair<Term, int>> store)
    {
        var marking = new Marking(net);
        foreach ((Term token, int count) in store.Where(entry => entry.Value > 0))
        {
            marking.Add(net.PlaceOf(token), count);
        }

        Array.ForEach(net.Start, point => marking.Add(point, 1));
        return marking;
    }

    public bool Allows(Move move) => move.Primitive == Primitive.Tell || Find(move.Token) < 0 == (move.Primitive == Primitive.Nask);

    public void Step(int point, Move move)
    {
        if (move.Primitive is Primitive.Tell or Primitive.Get)
        {
            Add(move.Token, move.Primitive == Primitive.Tell ? 1 : -1);
        }

        MoveThread(point, move);
    }

    /// <summary>The step without its effect on the store, for an agent that runs on a shared one.</summary>
    public void MoveThread(int point, Move move)
    {
        Add(point, -1);
        Start(move.Next, except: -1);
        for (Siblings? siblings = move.Beside; siblings is not null; siblings = siblings.Outer)
        {
            Start(siblings.Points, siblings.Except);
        }

        if (move.Ends is { } fork && !HasThreadInside(fork))
        {
            Start(fork.Next, except: -1);
        }
    }

    public void CopyFrom(Marking other)
    {
        Reserve(length = other.length);
        other.places.AsSpan(0, length).CopyTo(places);
        other.counts.AsSpan(0, length).CopyTo(counts);
    }

    /// <summary>A byte for each place, as its distance from the last, and a count only where it is not 1.</summary>
    public void WriteTo(Successors output)
    {
        for (int i = 0, last = 0; i < length; last = places[i++])
        {
            output.Write((uint)((places[i] - last) << 1) | (counts[i] == 1 ? 0u : 1u));
            if (counts[i] != 1)
            {
                output.Write((uint)counts[i]);
            }
        }

        output.EndState();
    }

    public Marking ReadFrom(ReadOnlySpan<byte> state)
    {
        Reserve(state.Length);
        length = 0;
        for (int place = 0; !state.IsEmpty; length++)
        {
            uint code = Successors.ReadNumber(ref state);
            (places[length], counts[length]) = (place += (int)(code >> 1), (code & 1) == 0 ? 1 : (int)Successors.ReadNumber(ref state));
        }

        return this;
    }

    private bool HasThreadInside(Fork fork)
    {
        foreach (int point in Points)
        {
            if (net.IsInside(point, fork))
            {
                return true;
            }
        }

        return false;
    }

    private void Start(int[] points, int except)
    {
        for (int i = 0; i < points.Length; i++)
        {
            if (i != except)
            {
                Add(points[i], 1);
            }
        }
    }

    private int Find(int place)
    {
        int low = 0;
        for (int high = length; low < high;)
        {
            int middle = (low + high) >> 1;
            (low, high) = places[middle] < place ? (middle + 1, high) : (low, middle);
        }

        return low < length && places[low] == place ? low : ~low;
    }

    private void Add(int place, int change)
    {
        int index = Find(place);
        if (index < 0)
        {
            Reserve(length + 1);
            Shift(index = ~index, index + 1);
            (places[index], counts[index]) = (place, change);
        }
        else if ((counts[index] += change) == 0)
        {
            Shift(index + 1, index);
        }
    }

    private void Shift(int from, int to)
    {
        places.AsSpan(from..length).CopyTo(places.AsSpan(to));
        counts.AsSpan(from..length).CopyTo(counts.AsSpan(to));
        length += to - from;
    }

    private void Reserve(int capacity)
    {
        if (capacity > places.Length)
        {
            Array.Resize(ref places, capacity * 2);
            Array.Resize(ref counts, capacity * 2);
        }
    }
}
