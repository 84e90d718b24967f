using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Resolves <c>this.member</c>, a static field, and the chains that go on from them.</summary>
/// <param name="scope">The rule's scope.</param>
/// <param name="offset">How far the positions of the syntax are from those of the pattern.</param>
internal sealed class MemberBinder(RuleScope scope, int offset)
{
    /// <summary>Whether an expression is <c>this.a</c>, <c>this.a.b</c> and so on.</summary>
    public static bool StartsWithThis(ExpressionSyntax syntax) =>
        syntax is MemberAccessExpressionSyntax { Name: IdentifierNameSyntax } access
        && (access.Expression is ThisExpressionSyntax || StartsWithThis(access.Expression));

    /// <summary>Returns null if the expression starts neither with <c>this</c> nor with a static field.</summary>
    public (Member Member, ITypeSymbol Type)? Bind(ExpressionSyntax syntax)
    {
        if (syntax is MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax, Name: var first })
        {
            return scope.BindMember(first.Identifier.ValueText, SpanOf(first));
        }

        if (!StartsWithThis(syntax) && scope.FindSymbol(syntax) is IFieldSymbol { IsStatic: true } field)
        {
            scope.NoteUse(field, SpanOf(syntax));
            string code = $"{scope.Types.NameOf(field.ContainingType).Identity}.{Symbols.Escape(field.Name)}";
            return (new Member(code, MemberKind.Qualified, scope.Types.NameOf(field.Type), RunsUserCode: false), field.Type);
        }

        return syntax is MemberAccessExpressionSyntax access && Bind(access.Expression) is ({ } owner, { } type)
            ? BindLink(owner, type, access.Name)
            : null;
    }

    private (Member, ITypeSymbol) BindLink(Member owner, ITypeSymbol ownerType, SimpleNameSyntax syntax)
    {
        string name = syntax.Identifier.ValueText;
        ISymbol[] values = [.. scope.MembersOf(ownerType).Where(member => !member.IsStatic && member.ValueType() is not null)];
        if (Array.Find(values, member => member.Name == name) is not { } link)
        {
            string? nearest = Spelling.Nearest(name, values.Select(member => member.Name));
            string advice = Spelling.Suggest(nearest, "Check its spelling");
            throw new PatternException(
                ProblemKind.UnknownName,
                SpanOf(syntax),
                $"'{owner.Type.Display}' has no field or property named '{name}'. {advice}",
                new Remedy(nearest));
        }

        scope.NoteUse(link, SpanOf(syntax));
        ITypeSymbol type = scope.Types.WithoutDynamic(link.ValueType()!);
        Member chain = owner with
        {
            Path = $"{owner.Path}.{Symbols.Escape(name)}",
            Type = scope.Types.NameOf(type),

            // The owner may be null.
            RunsUserCode = owner.RunsUserCode || link.HasUserGetter() || !ownerType.IsValueType || name == "Value",
        };
        return (chain, type);
    }

    private TextSpan SpanOf(SyntaxNode node) => new(node.SpanStart + offset, node.Span.Length);
}
