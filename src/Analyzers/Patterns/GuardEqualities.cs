using JoinGen.Model.Binding;
using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Analyzers.Patterns;

/// <summary>JG2009: equalities between two messages that a shared variable would put on an index.</summary>
internal static class GuardEqualities
{
    public static IEnumerable<Diagnostic> Find(BoundRule rule)
    {
        if (rule.Syntax.Guard is not { } guard)
        {
            yield break;
        }

        foreach (BinaryExpressionSyntax equality in GuardBinder.Conjuncts(guard.Syntax)
            .OfType<BinaryExpressionSyntax>()
            .Where(test => test.IsKind(SyntaxKind.EqualsExpression)))
        {
            if (Root(equality.Left, rule.Model) is { Collects: false } left
                && Root(equality.Right, rule.Model) is { Collects: false } right
                && !left.Atoms.Intersect(right.Atoms).Any())
            {
                yield return Diagnostic.Create(
                    Warnings.UnindexedEquality,
                    rule.Source.Locate(guard.Shift(equality.Span)),
                    $"'{PatternParser.OneLine(equality.ToString())}' may be tested on one pair of pending messages after another. "
                    + "Use one variable in both atoms, and a hash index finds the pair");
            }
        }
    }

    /// <summary>The variable in <c>x</c> or <c>x.A.B</c>, which are the values that a pattern can name.</summary>
    private static Variable? Root(ExpressionSyntax value, Rule rule) => value switch
    {
        IdentifierNameSyntax name => rule.Variables.FirstOrDefault(variable => variable.Name == name.Identifier.ValueText),
        MemberAccessExpressionSyntax access => Root(access.Expression, rule),
        ParenthesizedExpressionSyntax parenthesized => Root(parenthesized.Expression, rule),
        _ => null,
    };
}
