using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

internal sealed class Procedure(string name)
{
    private Clause[] all = [], forOthers = [], forLists = [], forEmptyLists = [];
    private Dictionary<object, Clause[]> byKey = [];

    /// <summary>The first argument that any head tests, or -1.</summary>
    private int indexed = -1;

    public string Name { get; } = name;

    /// <summary>The name that a user knows it by: for a lifted choice, that of the definition that it is in.</summary>
    public string Owner { get; private set; } = name;

    public GuardOperator Operator { get; private set; }

    public BuiltIn? BuiltIn { get; private init; }

    /// <summary>Compiles the definitions, and returns the one with the given head.</summary>
    public static Procedure Compile(IReadOnlyDictionary<(string, int), Definition> definitions, Term head)
    {
        Dictionary<(string, int), Procedure> procedures = [];
        Queue<(Procedure, Definition)> pending = new();
        Procedure start = Find(head, "the query");
        while (pending.TryDequeue(out (Procedure Procedure, Definition Definition) next))
        {
            next.Procedure.Index(next.Definition, goal => Find(goal, next.Procedure.Owner));
        }

        return start;

        Procedure Find(Term goal, string caller)
        {
            if (!procedures.TryGetValue((goal.Name, goal.Arity), out Procedure? procedure))
            {
                Definition? definition = definitions.GetValueOrDefault((goal.Name, goal.Arity));
                procedures[(goal.Name, goal.Arity)] = procedure = new Procedure(goal.Name) { BuiltIn = definition is null && goal.Name != Definition.Bag ? BuiltIns.For(goal) : null };
                procedure.Owner = goal.Name.StartsWith(Definition.Lifted, StringComparison.Ordinal) ? caller : goal.Name;
                if (definition is not null)
                {
                    pending.Enqueue((procedure, definition));
                }
            }

            return procedure;
        }
    }

    /// <summary>Whether its goals may be decided in registers, by <see cref="Clause.Ask"/>.</summary>
    public bool CanBeAsked { get; private set; }

    /// <summary>Whether it is nondeterminate, with no guards.</summary>
    public bool HasOnlyHeads { get; private set; }

    /// <summary>The clauses that the indexed argument does not rule out, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Clause[] ClausesFor(ReadOnlySpan<Cell> arguments) => (indexed < 0 ? null : arguments[indexed].Resolved()) switch
    {
        Pair => forLists,
        null or Variable => all,
        var value => value == Constant.EmptyList ? forEmptyLists : ClausesFor(value),
    };

    private static object? KeyOf(Term argument) => argument.Kind switch
    {
        TermKind.Variable => null,
        TermKind.Compound => argument.Name,
        TermKind.Number => argument.NumberValue,
        _ => (object)argument,
    };

    private Clause[] ClausesFor(Cell value) => value switch
    {
        Structure structure => byKey.GetValueOrDefault(structure.Name, forOthers),
        Constant constant => byKey.GetValueOrDefault(constant.Term, forOthers),
        Whole whole => byKey.GetValueOrDefault(whole.Value, forOthers),
        _ => forOthers,
    };

    private void Index(Definition definition, Func<Term, Procedure> find)
    {
        Operator = definition.Operator ?? GuardOperator.Nondeterminate;
        all = [.. definition.Clauses.Select(clause => new Clause(clause, find))];
        HasOnlyHeads = Operator == GuardOperator.Nondeterminate && Array.TrueForAll(all, clause => clause.Guard.Length == 0);
        CanBeAsked = Array.TrueForAll(all, clause => clause.CanBeAsked);
        indexed = all.Length == 1 ? -1 : Enumerable.Range(0, definition.Arity).FirstOrDefault(place => definition.Clauses.Exists(clause => KeyOf(clause.Head[place]) is not null), -1);
        ILookup<object?, int> places = Enumerable.Range(0, all.Length).ToLookup(place => indexed < 0 ? null : KeyOf(definition.Clauses[place].Head[indexed]));
        forOthers = [.. places[null].Select(place => all[place])];
        byKey = places.Where(same => same.Key is not null).ToDictionary(same => same.Key!, same => same.Concat(places[null]).Order().Select(place => all[place]).ToArray());
        (forLists, forEmptyLists) = (byKey.GetValueOrDefault(Term.ListName, forOthers), byKey.GetValueOrDefault(Term.EmptyList, forOthers));
    }
}
