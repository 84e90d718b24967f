namespace JoinGen.Coordination.Akl;

/// <summary>How one alternative of a query ended: as an answer, or suspended.</summary>
public sealed class AklResult
{
    internal AklResult(IReadOnlyDictionary<string, Term> values, IReadOnlyList<string> waiting, long splits)
    {
        Values = values;
        Waiting = waiting;
        Splits = splits;
    }

    /// <summary>Whether it is an answer, which is when no goal waits.</summary>
    public bool IsAnswer => Waiting.Count == 0;

    /// <summary>The value of each variable of the query that is not hidden and does not start with <c>_</c>.</summary>
    /// <remarks>
    /// A term that contains itself has a variable in that place, as in <c>X = f(X)</c>. That variable is among these too.
    /// </remarks>
    public IReadOnlyDictionary<string, Term> Values { get; }

    /// <summary>The goals that nothing can wake, from left to right.</summary>
    public IReadOnlyList<string> Waiting { get; }

    /// <summary>How many choices the run has split so far.</summary>
    public long Splits { get; }
}
