using System.Collections.Concurrent;

namespace JoinGen.Coordination.Search;

/// <summary>
/// Numbers the parts that states are made of, such as centres and processes, so that each is stored once. A state of such a model
/// is a row of these numbers. Several threads use it at a time.
/// </summary>
/// <param name="mostWork">The size of the <see cref="Budget"/>.</param>
internal sealed class StateParts(long mostWork)
{
    private readonly ConcurrentDictionary<Term, uint> numbers = [];
    private readonly ConcurrentDictionary<uint, (Term Content, object Part)> parts = [];
    private uint lastNumber;

    public WorkBudget Budget { get; } = new(mostWork);

    public object this[uint number] => parts[number].Part;

    public Term ContentOf(uint number) => parts[number].Content;

    /// <summary>The number of a part that is only a term.</summary>
    public uint NumberOf(Term content) => NumberOf(content, () => content);

    public uint NumberOf(Term content, Func<object> makePart)
    {
        if (numbers.TryGetValue(content, out uint number))
        {
            return number;
        }

        // Two threads may meet a new part at once. The loser's number is never used.
        number = Interlocked.Increment(ref lastNumber);
        parts[number] = (content, makePart());
        return numbers.GetOrAdd(content, number);
    }
}
