using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Akl.Syntax;

internal enum GuardOperator
{
    /// <summary><c>?</c></summary>
    Nondeterminate,

    /// <summary><c>??</c></summary>
    QuietNondeterminate,

    /// <summary><c>-></c></summary>
    Conditional,

    /// <summary><c>|</c></summary>
    Committed,

    /// <summary><c>!</c></summary>
    Cut,
}

/// <summary>A clause whose guard and body are plain calls. Each choice in it has become a definition of its own.</summary>
internal sealed record FlatClause(Term Head, List<Term> Guard, List<Term> Body);

/// <summary>The clauses of one procedure.</summary>
/// <param name="name">Its name.</param>
/// <param name="arity">The number of its arguments.</param>
/// <param name="owner">The name that a user knows it by: for a lifted choice, that of the definition that it is in.</param>
internal sealed class Definition(string name, int arity, string owner)
{
    /// <summary>Starts the names that the reader makes up, and none of a script's own.</summary>
    public const string Lifted = "$";

    /// <summary>The arguments of these two are the list to make and a call, whose first argument is what to collect.</summary>
    public const string Bag = "$bagof", UnorderedBag = "$unordered_bagof";

    public string Name => name;

    public int Arity => arity;

    public string Owner => owner;

    /// <summary>Null while no clause has named one, which stands for <c>?</c>.</summary>
    public GuardOperator? Operator { get; set; }

    public List<FlatClause> Clauses { get; } = [];

    public static bool IsBag(Term goal) => goal.Name is Bag or UnorderedBag;

    /// <summary>Whether it is a built-in goal that binds nothing.</summary>
    public static bool IsTest(Term goal) => Arithmetic.IsComparison(goal) || (goal.IsCallable && (goal.Name, goal.Arity) is
        ("fail" or "false", 0)
        or ("@<" or "@>", 2)
        or ("var" or "nonvar" or "data" or "atom" or "atomic" or "number" or "integer" or "float" or "string" or "compound", 1));

    /// <summary>
    /// Whether it is part of the language. Unlike the procedures of the <see cref="Library"/>, these cannot be defined anew.
    /// </summary>
    public static bool IsBuiltIn(Term goal) => IsTest(goal) || (goal.IsCallable && (goal.Name, goal.Arity) is
        ("true" or "nl", 0) or ("write", 1) or ("=" or "is" or "open_port" or "send", 2) or ("send" or "functor" or "arg", 3));
}
