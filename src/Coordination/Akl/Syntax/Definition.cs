namespace JoinGen.Coordination.Akl;

internal enum GuardOperator
{
    Nondeterminate,
    QuietNondeterminate,
    Conditional,
    Committed,
}

/// <summary>A clause whose guard and body are plain calls. Each choice in it has become a definition of its own.</summary>
internal sealed record FlatClause(Term Head, List<Term> Guard, List<Term> Body);

internal sealed class Definition(string name, int arity)
{
    /// <summary>Starts the names that the reader makes up, and none of a script's own.</summary>
    public const string Lifted = "$";

    /// <summary>Its arguments are the list to make and a call, whose first argument is what to collect.</summary>
    public const string Bag = "$bagof";

    public string Name => name;

    public int Arity => arity;

    /// <summary>Null while no clause has named one, which stands for <c>?</c>.</summary>
    public GuardOperator? Operator { get; set; }

    public List<FlatClause> Clauses { get; } = [];

    public static bool IsTest(Term goal) => Arithmetic.IsComparison(goal) || (goal.IsCallable && (goal.Name, goal.Arity) is
        ("fail" or "false", 0) or ("@<" or "@>", 2) or ("var" or "nonvar" or "data" or "atom" or "atomic" or "number" or "integer" or "float" or "string" or "compound", 1));

    public static bool IsBuiltIn(Term goal) => IsTest(goal) || (goal.IsCallable && (goal.Name, goal.Arity) is
        ("true" or "nl", 0) or ("write", 1) or ("=" or "is" or "open_port" or "send", 2) or ("send" or "functor" or "arg", 3));
}
