using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.ToolBus.Syntax;

/// <summary>A process expression, as written.</summary>
internal abstract record Expression;

internal sealed record AtomExpression(ActKind Kind, Term[] Arguments, int Offset) : Expression;

/// <summary>A named process, which is put in place or, with <c>create</c>, started beside the one that names it.</summary>
internal sealed record CallExpression(string Name, Term[] Arguments, bool Creates, int Offset) : Expression;

/// <summary><c>delta</c> is the choice of nothing.</summary>
internal sealed record ChoiceExpression(List<Expression> Branches) : Expression;

internal sealed record SequenceExpression(List<Expression> Parts) : Expression;

internal sealed record IterationExpression(Expression Body, Expression Exit) : Expression;

internal sealed record Definition(string Name, Term[] Formals, Expression Body, List<CallExpression> Calls);

/// <summary>A tool, and the program and arguments that launch it, if there are any.</summary>
internal sealed record ToolDefinition(string Name, string Host, string[] Command);

internal sealed record BusSyntax(
    Script Script,
    Dictionary<string, Definition> Definitions,
    List<ToolDefinition> Tools,
    List<CallExpression> Configuration);
