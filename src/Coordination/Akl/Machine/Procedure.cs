namespace JoinGen.Coordination.Akl;

internal sealed class Procedure(string name)
{
    private Clause[] all = [], forOthers = [], forLists = [], forEmptyLists = [];
    private Dictionary<object, Clause[]> byKey = [];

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

    /// <summary>The clauses that the first argument does not rule out, in order.</summary>
    public Clause[] ClausesFor(Cell[] arguments) => (arguments.Length == 0 || all.Length == 1 ? null : arguments[0].Resolved()) switch
    {
        Structure structure => structure.Is(Term.ListName, 2) ? forLists : byKey.GetValueOrDefault(structure.Name, forOthers),
        Constant constant => constant == Constant.EmptyList ? forEmptyLists : byKey.GetValueOrDefault(constant.Term, forOthers),
        Whole whole when byKey.Count > 0 => byKey.GetValueOrDefault(whole.Value, forOthers),
        _ => all,
    };

    private static object? KeyOf(Term head) => head.Arity == 0 ? null : head[0].Kind switch
    {
        TermKind.Variable => null,
        TermKind.Compound => head[0].Name,
        TermKind.Number => head[0].NumberValue,
        _ => (object)head[0],
    };

    private void Index(Definition definition, Func<Term, Procedure> find)
    {
        Operator = definition.Operator ?? GuardOperator.Nondeterminate;
        all = [.. definition.Clauses.Select(clause => new Clause(clause, find))];
        ILookup<object?, int> places = Enumerable.Range(0, all.Length).ToLookup(place => KeyOf(definition.Clauses[place].Head));
        forOthers = [.. places[null].Select(place => all[place])];
        byKey = places.Where(same => same.Key is not null).ToDictionary(same => same.Key!, same => same.Concat(places[null]).Order().Select(place => all[place]).ToArray());
        (forLists, forEmptyLists) = (byKey.GetValueOrDefault(Term.ListName, forOthers), byKey.GetValueOrDefault(Term.EmptyList, forOthers));
    }
}

internal sealed class Clause
{
    public Clause(FlatClause source, Func<Term, Procedure> find)
    {
        Dictionary<Term, int> slots = [];
        Head = Array.ConvertAll(source.Head.Items, argument => Template.From(argument, slots));
        (Guard, Body) = ([.. source.Guard.Select(ToCall)], [.. source.Body.Select(ToCall)]);
        Slots = slots.Count;

        // One pass decides it only if nothing that may wait comes before something that may bind.
        IsFlat = source.Guard.SkipWhile(goal => goal.Is("=", 2)).Select((goal, i) => Definition.IsTest(goal) || (i == 0 && goal.Is("is", 2))).All(isFlat => isFlat);

        Call ToCall(Term goal) => goal.Name == Definition.Bag
            ? new Call(new Procedure(Definition.Bag), [Template.From(goal[0], slots), .. goal[1].Items.Skip(1).Select(argument => Template.From(argument, slots))]) { Collected = find(goal[1]) }
            : new Call(find(goal), Array.ConvertAll(goal.Items, argument => Template.From(argument, slots)));
    }

    public Template[] Head { get; }

    public Call[] Guard { get; }

    public Call[] Body { get; }

    public int Slots { get; }

    /// <summary>Whether its guard is only built-in tests, which need no box.</summary>
    public bool IsFlat { get; }
}

/// <summary>A goal in a clause.</summary>
internal sealed class Call(Procedure procedure, Template[] arguments)
{
    private readonly Shortcut shortcut = procedure.BuiltIn is null ? Shortcut.None : procedure.Name switch
    {
        "=" => Shortcut.Unify,
        "is" => Shortcut.Compute,
        "<" => Shortcut.Less,
        "=<" => Shortcut.Less | Shortcut.Equal,
        "=:=" => Shortcut.Equal,
        ">=" => Shortcut.Greater | Shortcut.Equal,
        ">" => Shortcut.Greater,
        "=\\=" => Shortcut.Less | Shortcut.Greater,
        _ => Shortcut.None,
    };

    [Flags]
    private enum Shortcut
    {
        None = 0,
        Less = 1,
        Equal = 2,
        Greater = 4,
        Unify = 8,
        Compute = 16,
    }

    public Procedure Procedure => procedure;

    public Template[] Arguments => arguments;

    /// <summary>For a <c>bagof</c>: its statement. The list to make stands in place of that procedure's first argument.</summary>
    public Procedure? Collected { get; init; }

    /// <summary>Decides a unification or simple arithmetic in the frame, with no goal made for it. Null if it cannot.</summary>
    public bool? TryAtOnce(Span<Cell?> frame, Store store) => shortcut switch
    {
        Shortcut.None => null,
        Shortcut.Unify => arguments[1].Match(arguments[0].Build(frame, store), frame, store),
        Shortcut.Compute => arguments[1].Compute(frame) is long value ? arguments[0].Match(Whole.Of(value), frame, store) : null,
        _ => arguments[0].Compute(frame) is long left && arguments[1].Compute(frame) is long right
            ? (shortcut & (left < right ? Shortcut.Less : left == right ? Shortcut.Equal : Shortcut.Greater)) != 0
            : null,
    };
}
