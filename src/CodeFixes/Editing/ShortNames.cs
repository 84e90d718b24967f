using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.CodeFixes.Editing;

/// <summary>
/// Shortens the <c>global::</c> names of the model as far as one place in a file allows.
/// Roslyn's simplifier cannot do it, since many of them go inside strings.
/// </summary>
internal sealed class ShortNames(SemanticModel model, int position)
{
    public string Type(string code) => Shorten(SyntaxFactory.ParseTypeName(code));

    public string Constant(string code) => Shorten(SyntaxFactory.ParseExpression(code));

    public string Parameter(string code) => Shorten(SyntaxFactory.ParseParameterList($"({code})").Parameters[0]);

    public string Member(string code) => Shorten(SyntaxFactory.ParseMemberDeclaration(code)!);

    public string Attribute(string name)
    {
        string type = Type($"global::JoinGen.{name}");
        return type.Substring(0, type.Length - nameof(Attribute).Length);
    }

    private static bool IsDotted(SyntaxNode? node) =>
        node is AliasQualifiedNameSyntax or QualifiedNameSyntax or MemberAccessExpressionSyntax;

    private static IEnumerable<SimpleNameSyntax> Parts(SyntaxNode name) => name switch
    {
        AliasQualifiedNameSyntax global => [global.Name],
        QualifiedNameSyntax qualified => Parts(qualified.Left).Append(qualified.Right),
        MemberAccessExpressionSyntax access => Parts(access.Expression).Append(access.Name),
        _ => [],
    };

    private string Shorten(SyntaxNode code) => code.ReplaceNodes(
        code
            .DescendantNodesAndSelf()
            .OfType<ExpressionSyntax>()
            .Where(name => IsDotted(name) && !IsDotted(name.Parent) && name.GetFirstToken().IsKind(SyntaxKind.GlobalKeyword)),
        (_, name) => Shortest(name).WithTriviaFrom(name)).ToString();

    private ExpressionSyntax Shortest(ExpressionSyntax name)
    {
        SimpleNameSyntax[] parts = [.. Parts(name.WithoutTrivia())];
        bool isType = name is TypeSyntax;
        ISymbol? meaning = Meaning(name);
        return Enumerable.Range(1, parts.Length)
            .Select(count => string.Join(".", parts.Skip(parts.Length - count)))
            .Select(tail => isType ? SyntaxFactory.ParseTypeName(tail) : SyntaxFactory.ParseExpression(tail))
            .FirstOrDefault(tail => meaning is not null && SymbolEqualityComparer.Default.Equals(Meaning(tail), meaning)) ?? name;

        ISymbol? Meaning(ExpressionSyntax written) =>
            model.GetSpeculativeSymbolInfo(
                position,
                written,
                isType ? SpeculativeBindingOption.BindAsTypeOrNamespace : SpeculativeBindingOption.BindAsExpression).Symbol;
    }
}
