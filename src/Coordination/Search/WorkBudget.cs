namespace JoinGen.Coordination.Search;

/// <summary>
/// Ends a search whose states keep growing, long before it has met its limit of states. Several threads use it at a time.
/// </summary>
/// <param name="most">How many items, such as tuples or processes, the steps of the search may copy in all.</param>
internal sealed class WorkBudget(long most)
{
    /// <summary>A term that has this many parts more than any at the start has grown much.</summary>
    private const int MuchGrowth = 2_000;

    /// <summary>By how much the budget shrinks once something has grown much, since each step is then slow.</summary>
    private const int Cut = 20;

    private volatile bool hasGrownMuch;
    private bool hasStarted;
    private int largestAtStart;
    private long spent;

    public bool IsSpent => Volatile.Read(ref spent) > (hasGrownMuch ? most / Cut : most);

    public bool HasGrownMuch => hasGrownMuch;

    /// <summary>Whether it would be spent if something had grown much.</summary>
    public bool IsPastCut => Volatile.Read(ref spent) > most / Cut;

    public bool IsQuarterSpent => Volatile.Read(ref spent) > most / 4;

    /// <summary>Comes after the first state, and before any other thread starts.</summary>
    public void Start() => hasStarted = true;

    public void Spend(long items) => Interlocked.Add(ref spent, items);

    /// <summary>Does some work that is not the search's own, while no other thread runs.</summary>
    public bool WithoutCharge(Func<bool> work)
    {
        long before = spent;
        spent = 0;
        bool result = work();
        spent = before;
        return result;
    }

    public void NoteGrowth() => hasGrownMuch = true;

    /// <summary>Looks at a term that a state holds.</summary>
    public void Weigh(Term term)
    {
        if (!hasStarted)
        {
            largestAtStart = Math.Max(largestAtStart, term.Size);
        }
        else if (term.Size - largestAtStart > MuchGrowth)
        {
            NoteGrowth();
            Spend(term.Size / Cut);
        }
    }
}
