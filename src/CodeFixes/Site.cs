using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.CodeFixes;

/// <summary>A diagnostic, the place where it now starts, and the join class around that place, if any.</summary>
internal sealed record Site(
    Diagnostic Diagnostic,
    SemanticModel Model,
    int Position,
    SyntaxNode Node,
    BoundClass? Class,
    CancellationToken CancellationToken)
{
    public SyntaxTree Tree => Model.SyntaxTree;

    /// <summary>The example call of JG2002 and JG2003.</summary>
    public string? Call => CallOf(Diagnostic);

    /// <summary>The rule whose pattern is underlined. A pattern that is a named constant is underlined at the name.</summary>
    public BoundRule? Rule => RuleAt(Tree.FilePath, Position);

    /// <summary>The rules that the diagnostic blames. Fix All does not track their places.</summary>
    public BoundRule[] Rivals =>
        [.. Diagnostic.AdditionalLocations
            .Select(place => RuleAt(place.SourceTree?.FilePath ?? place.GetLineSpan().Path, place.SourceSpan.Start))
            .OfType<BoundRule>()];

    public static string? CallOf(Diagnostic diagnostic) => diagnostic.Properties.TryGetValue("Call", out string? call) ? call : null;

    public static async Task<Site?> FindAsync(Document document, Diagnostic diagnostic, int position, CancellationToken cancellationToken)
    {
        if (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false) is not { } model
            || document is SourceGeneratedDocument)
        {
            return null;
        }

        SyntaxNode root = await model.SyntaxTree.GetRootAsync(cancellationToken).ConfigureAwait(false);
        SyntaxNode node = root.FindToken(position).Parent!;
        BoundClass? bound = node.FirstAncestorOrSelf<TypeDeclarationSyntax>() is { } declaration
            && model.GetDeclaredSymbol(declaration, cancellationToken) is { } type
            ? ClassBinder.Bind(type, model.Compilation, cancellationToken)
            : null;
        return new Site(diagnostic, model, position, node, bound, cancellationToken);
    }

    public SemanticModel ModelOf(SyntaxNode node) => node.SyntaxTree == Tree ? Model : Model.Compilation.GetSemanticModel(node.SyntaxTree);

    /// <summary>Whether the class's own code, its guards included, names a method outside of that method.</summary>
    public bool IsUsed(IMethodSymbol method) =>
        Class!.Rules.Any(rule => rule.Syntax.Guard?.Syntax.DescendantTokens().Any(token => token.ValueText == method.Name) == true)
        || Class.Symbol.DeclaringSyntaxReferences
            .Where(part => !GeneratedFiles.Contains(part.SyntaxTree))
            .SelectMany(part => part.GetSyntax(CancellationToken).DescendantNodes(descendIntoTrivia: true).OfType<SimpleNameSyntax>())
            .Where(name => name.Identifier.ValueText == method.Name
                && !method.DeclaringSyntaxReferences.Any(own => own.SyntaxTree == name.SyntaxTree && own.Span.Contains(name.Span)))
            .Select(name => ModelOf(name).GetSymbolInfo(name, CancellationToken))
            .Any(found => found.CandidateSymbols
                .Append(found.Symbol)
                .Any(symbol => SymbolEqualityComparer.Default.Equals(symbol?.OriginalDefinition, method)));

    private BoundRule? RuleAt(string path, int position) =>
        Class?.Rules.FirstOrDefault(rule => rule.Attribute.SyntaxTree.FilePath == path && rule.Attribute.Span.Contains(position));
}
