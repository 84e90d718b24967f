namespace JoinGen.Model.Rules;

/// <summary>The expression after <c>when</c>. It is compiled as the user wrote it, under the usings of its own file.</summary>
/// <param name="Text">On one line, for people.</param>
/// <param name="Pieces">For the compiler: runs of tokens, each with its place in the user's file.</param>
/// <param name="Variables">The variables that it reads, with the types that it sees.</param>
/// <param name="Scope">Its file.</param>
/// <param name="RunsUserCode">False if it provably calls nothing and cannot throw.</param>
/// <param name="Conjuncts">What must all be true.</param>
internal sealed record Guard(
    string Text,
    EquatableArray<GuardPiece> Pieces,
    EquatableArray<Parameter> Variables,
    FileScope Scope,
    bool RunsUserCode,
    EquatableArray<Conjunct> Conjuncts);

/// <summary>An operand of a guard's outermost <c>&amp;&amp;</c>. It has a template if it may be tested on its own, at any time.</summary>
internal sealed record Conjunct(EquatableArray<string> Variables, Template? Template, Comparison? Comparison = null)
{
    /// <summary>For one without a template: its own code, if that compiles without the other parts.</summary>
    public GuardPart? Alone { get; init; }
}

/// <summary>A part of a guard that runs user code. It calls a method if it does more than read properties and apply operators.</summary>
internal sealed record GuardPart(Guard Code, bool CallsMethod);

/// <summary>A part of a guard that only compares two variables, with an operator of the language's own.</summary>
internal sealed record Comparison(string Left, string Operator, string Right);

/// <summary>A run of a guard's tokens. Lines and columns count from 0.</summary>
internal sealed record GuardPiece(string Code, int Line, int Column);

/// <summary>The file and the namespace declarations around one part of a class, outermost first.</summary>
internal sealed record FileScope(string Path, EquatableArray<NamespaceScope> Namespaces);

/// <summary>A namespace declaration and its usings. The name is null for the file itself.</summary>
internal sealed record NamespaceScope(string? Name, EquatableArray<string> Usings);
