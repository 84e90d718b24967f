namespace JoinGen.Coordination.Akl;

/// <summary>One run of a query: its outermost box, and the names of its variables.</summary>
internal sealed class Run
{
    private readonly Dictionary<string, Variable> variables;

    public Run(Procedure query, Term[] names, AklOptions? options, CancellationToken cancellationToken)
    {
        Box = new Box(new Store(options ?? new AklOptions(), cancellationToken), age: 0, start: 0);
        variables = names.ToDictionary(name => name.Name, _ => Box.Store.NewVariable());
        Box.Add(query, [.. variables.Values]);
    }

    public Box Box { get; }

    public bool Next() => Guarded(static box => box.Run(isForced: true));

    public bool Work() => Guarded(static box => box.Work());

    public void Reject() => Box.Reject();

    /// <summary>Hands a variable over, so that the run does not keep all of a stream alive.</summary>
    public Cell Take(string name) => variables.Remove(name, out Variable? variable) ? variable : throw new ArgumentException($"The goal has no variable {name}.", nameof(name));

    public AklResult Result()
    {
        Dictionary<Variable, Term> names = [];
        foreach ((string name, Variable variable) in variables.Where(entry => entry.Value.Resolved() is Variable))
        {
            names.TryAdd((Variable)variable.Resolved(), Term.Variable(name));
        }

        return new AklResult(variables.ToDictionary(entry => entry.Key, entry => entry.Value.ToTerm(Name)), [.. Box.Waiting.Select(goal => goal.Describe(Name))], Box.Store.Splits);

        Term Name(Variable variable) => names.TryGetValue(variable, out Term? known) ? known : names[variable] = Term.Variable($"_{names.Count}");
    }

    private bool Guarded(Func<Box, bool> work)
    {
        try
        {
            return work(Box);
        }
        catch (EvaluationException error)
        {
            throw new AklException($"{error.Message}.");
        }
    }
}

/// <summary>A run that is fed the stream <c>In</c>, and whose stream <c>Out</c> is read. It keeps only their ends.</summary>
internal sealed class StreamRun(Run run)
{
    private Cell? input = run.Take("In");
    private Cell output = run.Take("Out");
    private bool isOver;

    public bool IsInputOpen => input is not null;

    public bool HasOutputEnded => output.Resolved() is Constant constant && constant.Term.Equals(Term.EmptyList);

    public bool Work() => run.Work() || (run.Box.HasFailed ? throw new AklException("The process has failed.") : false);

    /// <summary>Adds an item, or ends the input, or else runs to the first answer. Returns false after that.</summary>
    public bool Feed(Term? item)
    {
        Store store = run.Box.Store;
        if (input is not { } tail)
        {
            isOver = run.Next() ? true : throw new AklException("The process has failed.");
            return false;
        }

        (store.Steps, input) = (store.Steps & 0x3FFFF, item is null ? null : store.NewVariable());
        return store.Unify(tail, item is null ? Constant.EmptyList : new Structure(Term.ListName, [Cell.From(item), input!]))
            ? true
            : throw new AklException("The process has bound its input to something else.");
    }

    public Term? TakeOutput()
    {
        Cell next = output.Resolved();
        if (next is Structure { Arguments: [Cell first, Cell rest] } list && list.Is(Term.ListName, 2))
        {
            Term item = first.ToTerm(variable => Term.Variable($"_{variable.Age}"));
            if (item.IsGround || (isOver && run.Box.IsSolved))
            {
                output = rest;
                return item;
            }
        }
        else if (next is not Variable && !HasOutputEnded)
        {
            throw new AklException("Out is not a list.");
        }

        return isOver && !run.Box.IsSolved && !HasOutputEnded ? throw new AklException($"The process is stuck at {string.Join(", ", run.Result().Waiting)}.") : null;
    }
}
