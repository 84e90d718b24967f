namespace JoinGen.Compiler.Tests.Reference;

/// <summary>A guard, or a value in a rule's body.</summary>
internal abstract record Expression
{
    public object? Evaluate(IReadOnlyDictionary<string, object?> variables) => this switch
    {
        Variable variable => variables[variable.Name],
        Count count => ((Collected)variables[count.Name]!).Values.Count,
        Sum sum => ((Collected)variables[sum.Name]!).Values.Sum(value => (int)value!),
        Literal literal => literal.Value,
        This self => self.Member.Value,
        Binary { Operator: "&&" } both => (bool)both.Left.Evaluate(variables)! && (bool)both.Right.Evaluate(variables)!,
        Binary binary => Apply(binary.Operator, (int)binary.Left.Evaluate(variables)!, (int)binary.Right.Evaluate(variables)!),
        _ => throw new NotSupportedException(GetType().Name),
    };

    public static object Apply(string symbol, int left, int right) => symbol switch
    {
        "+" => left + right,
        "%" => left % right,
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        "==" => left == right,
        "!=" => left != right,
        _ => throw new NotSupportedException(symbol),
    };

    public sealed record Variable(string Name) : Expression;

    public sealed record Count(string Name) : Expression;

    public sealed record Sum(string Name) : Expression;

    public sealed record Literal(object? Value) : Expression;

    public sealed record This(Member Member) : Expression;

    public sealed record Binary(Expression Left, string Operator, Expression Right) : Expression;
}
