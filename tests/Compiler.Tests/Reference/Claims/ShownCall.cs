using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Turns the call that a diagnostic shows into messages, drawing the values that it leaves open.</summary>
internal sealed class ShownCall(Dice dice)
{
    private readonly Dictionary<string, object?> shared = [];

    public static Message[] Messages(string call, JoinClass type, Dice dice)
    {
        var reader = new ShownCall(dice);
        return [.. call.Split(" & ").Select(atom => reader.Read(atom, type))];
    }

    private static IEnumerable<PatternSyntax> Conjuncts(PatternSyntax pattern) =>
        pattern is BinaryPatternSyntax { OperatorToken.Text: "and" } and ? Conjuncts(and.Left).Concat(Conjuncts(and.Right)) : [pattern];

    private static Type TypeNamed(string name) => name == "object" ? typeof(object) : typeof(Shape).Assembly.GetType($"{typeof(Shape).Namespace}.{name}", throwOnError: true)!;

    private Message Read(string atom, JoinClass type)
    {
        ExpressionSyntax test = SyntaxFactory.ParseExpression($"_ is {atom} {{ }}");
        Assert.Empty(test.GetDiagnostics());
        var pattern = (RecursivePatternSyntax)((IsPatternExpressionSyntax)test).Pattern;
        Channel channel = type.Channels.Single(channel => channel.Name == pattern.Type!.ToString());
        Assert.Equal(channel.Parameters.Length, pattern.PositionalPatternClause!.Subpatterns.Count);
        return new Message(channel, [.. pattern.PositionalPatternClause.Subpatterns.Zip(channel.Parameters, (part, declared) => Value(part.Pattern, declared))], 0);
    }

    private object? Value(PatternSyntax? pattern, Type declared) => pattern switch
    {
        null or DiscardPatternSyntax => dice.Value(declared),
        ConstantPatternSyntax { Expression: LiteralExpressionSyntax literal } =>
            declared == typeof(long) ? Convert.ToInt64(literal.Token.Value, CultureInfo.InvariantCulture) : literal.Token.Value,
        ConstantPatternSyntax { Expression: PrefixUnaryExpressionSyntax negative } => int.Parse(negative.ToString(), CultureInfo.InvariantCulture),
        ConstantPatternSyntax { Expression: IdentifierNameSyntax { Identifier.Text: var name } } when char.IsLower(name[0]) =>
            shared.TryGetValue(name, out object? value) ? value : shared[name] = dice.Value(declared),
        ListPatternSyntax list => list.Patterns.Select(item => (int)Value(item, typeof(int))!).ToArray(),
        _ => Instance([.. Conjuncts(pattern)], declared),
    };

    private object Instance(PatternSyntax[] tests, Type declared)
    {
        Type[] types = [.. tests.Select(test => test is RecursivePatternSyntax recursive ? recursive.Type?.ToString() : test.ToString()).Select(name => name is null ? declared : TypeNamed(name))];
        var parts = tests[^1] as RecursivePatternSyntax;
        T Part<T>(int position, string name) => (T)Value(
            parts?.PositionalPatternClause?.Subpatterns[position].Pattern
                ?? parts?.PropertyPatternClause?.Subpatterns.SingleOrDefault(part => part.ExpressionColon!.Expression.ToString() == name)?.Pattern,
            typeof(T))!;

        return declared == typeof((int, string)) ? (Part<int>(0, "Item1"), Part<string?>(1, "Item2"))
            : declared == typeof(Key) ? new Key(Part<int>(0, nameof(Key.X)), Part<string?>(1, nameof(Key.Y)))
            : Subclasses.Create([.. types, declared], Part<int>(0, nameof(Shape.Size)));
    }
}
