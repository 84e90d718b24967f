namespace JoinGen.Model.Rules;

/// <summary>One <c>[When]</c> and the method under it.</summary>
internal sealed record Rule(
    RuleMethod Method,
    string Pattern,
    EquatableArray<Atom> Atoms,
    EquatableArray<Variable> Variables,
    Guard? Guard,
    Rank Rank,
    bool IsInline)
{
    public string Name => Method.Name;

    /// <summary>The keys of its <c>orderby</c>.</summary>
    public EquatableArray<OrderKey> Order { get; init; } = [];

    public Variable VariableNamed(string name) => Variables.First(variable => variable.Name == name);
}

internal enum ResultKind
{
    Immediate,
    Task,
    ValueTask,
}

/// <summary>The method of a rule. Its <c>Result</c> is null if it gives no value, awaited or not.</summary>
internal sealed record RuleMethod(
    string Name,
    bool IsStatic,
    EquatableArray<RuleParameter> Parameters,
    ResultKind Returns,
    TypeName? Result,
    SimpleBody? Body);

internal enum ParameterRole
{
    Variable,
    Reply,

    /// <summary>It is marked <c>[FromScope]</c>.</summary>
    Service,

    /// <summary>Likewise, and it may be null.</summary>
    OptionalService,
    ClosingToken,
}

internal sealed record RuleParameter(string Name, TypeName Type, ParameterRole Role)
{
    public bool IsService => Role is ParameterRole.Service or ParameterRole.OptionalService;
}

/// <summary>A variable of a pattern.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">The type in which its values are compared, or that of one item if it collects.</param>
/// <param name="Atoms">The atoms that it stands in, each once.</param>
/// <param name="Collects">Whether it gathers a value from each message of a group.</param>
internal sealed record Variable(string Name, TypeName Type, EquatableArray<int> Atoms, bool Collects);
