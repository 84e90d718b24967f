namespace JoinGen.Coordination.Akl.Machine;

/// <summary>A run that is fed the stream <c>In</c>, and whose stream <c>Out</c> is read. It keeps only their ends.</summary>
internal sealed class StreamRun(Run run)
{
    private Cell? input = run.Take("In");
    private Cell output = run.Take("Out");
    private bool isOver;

    public bool IsInputOpen => input is not null;

    public bool HasOutputEnded => output.Resolved() is Constant constant && constant.Term.Equals(Term.EmptyList);

    public bool Work() => run.Work() || (run.HasFailed ? throw new AklException("The process has failed.") : false);

    /// <summary>Adds an item, or ends the input, or else runs to the first answer. Returns false after that.</summary>
    public bool Feed(Term? item)
    {
        Store store = run.Store;
        if (input is not { } tail)
        {
            isOver = true;
            return run.Next() ? false : throw new AklException("The process has failed.");
        }

        store.Surroundings.RenewStepLimit();
        input = item is null ? null : store.NewVariable();
        return store.Unify(tail, item is null ? Constant.EmptyList : new Pair(item.ToCell(), input!))
            ? true
            : throw new AklException("The process has bound its input to something else.");
    }

    public Term? TakeOutput()
    {
        Dictionary<Cell, Term>? names = null;
        Term NameOf(Cell variable) =>
            (names ??= []).TryGetValue(variable, out Term? name) ? name : names[variable] = Term.Variable($"_{names.Count}");

        Cell next = output.Resolved();
        if (next is Pair list)
        {
            Term item = list.First.ToTerm(NameOf);
            if (item.IsGround || (isOver && run.IsSolved))
            {
                output = list.Rest;
                return item;
            }
        }
        else if (next is not Variable && !HasOutputEnded)
        {
            throw new AklException("Out is not a list.");
        }

        return isOver && !run.IsSolved && !HasOutputEnded
            ? throw new AklException($"The process is stuck at {string.Join(", ", run.Result().Waiting)}.")
            : null;
    }
}
