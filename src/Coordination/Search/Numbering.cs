using System.Collections.Concurrent;

namespace JoinGen.Coordination.Search;

/// <summary>Numbers the parts that states are made of, so that each is stored once. Several threads use it at a time.</summary>
internal sealed class Numbering
{
    private readonly ConcurrentDictionary<Term, uint> numbers = [];
    private readonly ConcurrentDictionary<uint, object> parts = [];
    private uint lastNumber;

    public object this[uint number] => parts[number];

    public uint NumberOf(Term content, Func<object> makePart)
    {
        if (numbers.TryGetValue(content, out uint number))
        {
            return number;
        }

        number = Interlocked.Increment(ref lastNumber);
        parts[number] = makePart();
        return numbers.GetOrAdd(content, number);
    }
}
