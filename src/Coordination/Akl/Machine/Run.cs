using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>One run of a query: its outermost box, and the names of its variables.</summary>
internal sealed class Run
{
    private readonly Dictionary<string, Variable> variables;
    private readonly Turn turn;

    public Run(ProcedureTable procedures, Term query, string folder, AklOptions? options, CancellationToken cancellationToken)
    {
        Store = new Store(new Surroundings(procedures, folder, options ?? new AklOptions(), cancellationToken));
        turn = new Turn(new Box(Store, parent: null), deadline: long.MaxValue);
        variables = query.Items.ToDictionary(name => name.Name, _ => Store.NewVariable());
        turn.Box.Push(new Call(procedures.Find(query.Name, query.Arity), []), [.. variables.Values]);
    }

    public Store Store { get; }

    public bool HasFailed => turn.HasFailed;

    public bool IsSolved => turn.Box.IsSolved;

    public bool Next() => Guarded(static turn => turn.Run(Splitting.Always));

    public bool Work() => Guarded(static turn => turn.Work());

    public void Reject() => turn.Reject();

    /// <summary>Hands a variable over, so that the run does not keep all of a stream alive.</summary>
    public Cell Take(string name) =>
        variables.Remove(name, out Variable? variable)
            ? variable
            : throw new ArgumentException($"The goal has no variable {name}.", nameof(name));

    public AklResult Result()
    {
        Goal[] waiting = [.. turn.Box.Waiting];
        var names = new Names(variables, [.. variables.Values, .. waiting.SelectMany(goal => goal.Arguments)]);
        Dictionary<string, Term> values = variables.ToDictionary(entry => entry.Key, entry => names.ToTerm(entry.Value));
        string[] described = [.. waiting.Select(goal => goal.Describe(names.ToTerm))];
        foreach ((Term name, Term value) in names.OtherCycles())
        {
            values[name.Name] = value;
        }

        return new AklResult(values, described, Store.Surroundings.Splits);
    }

    private bool Guarded(Func<Turn, bool> work)
    {
        try
        {
            return work(turn);
        }
        catch (EvaluationException error)
        {
            throw new AklException($"{error.Message}.");
        }
    }
}
