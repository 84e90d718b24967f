using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Search;

/// <summary>
/// Finds out whether the states of a model keep growing. With several counters, a breadth-first search meets millions of states
/// before any counter is high. So this goes deep instead, and counts the states that set a record: in size, or in a number.
/// </summary>
/// <param name="space">The model.</param>
/// <param name="parts">What its states are made of.</param>
internal sealed class GrowthProbe<TState>(IStateSpace<TState> space, StateParts parts)
{
    private const int MostStates = 20_000;

    /// <summary>A finite model has come to its largest states in the first half. In the second, it sets few records.</summary>
    private const int LateRecordsOfGrowth = 100;

    private readonly HashSet<uint> knownParts = [];

    /// <summary>By the argument that holds it, so that a large constant elsewhere does not hide a counter.</summary>
    private readonly Dictionary<(string Name, int Argument), double> largestNumbers = [];
    private readonly Successors successors = new();
    private readonly HashSet<string> seen = [];
    private readonly Stack<byte[]> open = [];

    /// <summary>Has a fixed seed, so that a search always ends in the same way.</summary>
    private readonly Random random = new(0);
    private long largestSize;

    public bool FindsGrowth(ReadOnlySpan<byte> initial)
    {
        List<bool> records = [];
        open.Push(initial.ToArray());
        while (records.Count < MostStates && !parts.Budget.IsQuarterSpent && !parts.Budget.HasGrownMuch)
        {
            if (!open.TryPop(out byte[]? state))
            {
                // It has seen all the states that there are.
                return false;
            }

            records.Add(SetsRecord(state));
            Expand(state);
        }

        return parts.Budget.HasGrownMuch || records.Skip(records.Count / 2).Count(isRecord => isRecord) >= LateRecordsOfGrowth;
    }

    private static double MagnitudeOf(Term term) => term.Kind switch
    {
        TermKind.Number => Math.Abs((double)term.NumberValue),
        TermKind.Real => Math.Abs(term.RealValue),
        _ => 0,
    };

    private bool SetsRecord(ReadOnlySpan<byte> state)
    {
        bool setsRecord = false;
        long size = 0;
        while (!state.IsEmpty)
        {
            uint number = Successors.ReadNumber(ref state);
            Term content = parts.ContentOf(number);
            size += content.Size;
            setsRecord |= knownParts.Add(number) && HasRecordNumber(content);
        }

        setsRecord |= size > largestSize;
        largestSize = Math.Max(largestSize, size);
        return setsRecord;
    }

    private bool HasRecordNumber(Term content)
    {
        bool hasRecord = false;

        // The wrapper gives a place to a part that is only a number, such as the time.
        foreach (Term compound in Term.Of("part", content).Parts())
        {
            for (int argument = 0; argument < compound.Arity; argument++)
            {
                double magnitude = MagnitudeOf(compound[argument]);
                if (magnitude > 0 && magnitude > largestNumbers.GetValueOrDefault((compound.Name, argument)))
                {
                    largestNumbers[(compound.Name, argument)] = magnitude;
                    hasRecord = true;
                }
            }
        }

        return hasRecord;
    }

    private void Expand(byte[] state)
    {
        successors.Clear();
        space.Expand(state, successors);
        int[] order = [.. Enumerable.Range(0, successors.Count)];
        random.Shuffle(order);
        foreach (int successor in order)
        {
            if (seen.Add(Convert.ToHexString(successors.BytesOf(successor))))
            {
                open.Push(successors.BytesOf(successor).ToArray());
            }
        }
    }
}
