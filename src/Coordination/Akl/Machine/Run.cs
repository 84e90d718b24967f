namespace JoinGen.Coordination.Akl;

/// <summary>One run of a query: its outermost box, and the names of its variables.</summary>
internal sealed class Run
{
    private readonly Dictionary<string, Variable> variables;

    public Run(Procedure query, Term[] names, AklOptions? options, CancellationToken cancellationToken)
    {
        Box = new Box(new Store(options ?? new AklOptions(), cancellationToken), age: 0, start: 0, deadline: long.MaxValue);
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
