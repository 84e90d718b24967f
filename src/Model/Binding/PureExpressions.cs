using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>Recognises guards that call nothing and cannot throw, so that matching needs no protection from them.</summary>
internal static class PureExpressions
{
    public static bool IsPure(ExpressionSyntax guard, IReadOnlyList<Parameter> variables, RuleScope scope)
    {
        bool mayOverflow = scope.Types.Compilation.Options.CheckOverflow;
        return Check(guard, isOperand: false);

        TypeName? TypeOf(IdentifierNameSyntax name) =>
            variables.FirstOrDefault(variable => variable.Name == name.Identifier.ValueText)?.Type;

        bool Check(ExpressionSyntax expression, bool isOperand) => expression switch
        {
            LiteralExpressionSyntax literal => !isOperand || literal.Token.Value is not (decimal or string),
            ParenthesizedExpressionSyntax parenthesized => Check(parenthesized.Expression, isOperand),
            IdentifierNameSyntax name => IsPlain(TypeOf(name), isOperand),
            MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access =>
                scope.FindMember(access.Name.Identifier.ValueText) is { } member
                    && !member.HasUserGetter()
                    && IsPlain(scope.Types.NameOf(member.ValueType()!), isOperand),
            PrefixUnaryExpressionSyntax { OperatorToken.Text: "!" or "~" } unary => Check(unary.Operand, isOperand),
            PrefixUnaryExpressionSyntax { OperatorToken.Text: "-" } unary => !mayOverflow && Check(unary.Operand, isOperand: true),
            BinaryExpressionSyntax { Left: IdentifierNameSyntax left, Right: IdentifierNameSyntax right } comparison
                when ComparesValues(TypeOf(left), comparison.OperatorToken.Text, TypeOf(right)) => true,
            BinaryExpressionSyntax binary => binary.OperatorToken.Text switch
            {
                "==" or "!=" or "<" or "<=" or ">" or ">=" or "&&" or "||" or "&" or "|" or "^" =>
                    Check(binary.Left, isOperand) && Check(binary.Right, isOperand),
                "+" or "-" or "*" => !mayOverflow && Check(binary.Left, isOperand: true) && Check(binary.Right, isOperand: true),
                "/" or "%" => binary.Right is LiteralExpressionSyntax { Token.Value: > 0 } && Check(binary.Left, isOperand: true),
                _ => false,
            },
            _ => false,
        };
    }

    /// <summary>Ids and times have all the comparisons. An order on a record would be the user's.</summary>
    private static bool ComparesValues(TypeName? left, string symbol, TypeName? right) =>
        left is { IsValue: true }
        && left.Identity == right?.Identity
        && (symbol is "==" or "!=" || (symbol is "<" or "<=" or ">" or ">=" && left.HasPlainEquality));

    // Arithmetic on a decimal can overflow in any context.
    private static bool IsPlain(TypeName? type, bool isOperand) =>
        type is { IsPrimitive: true } && !(isOperand && type.Identity.TrimEnd('?') is "decimal" or "string");
}
