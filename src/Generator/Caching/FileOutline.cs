using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Generator.Caching;

/// <summary>What other files can see of a top-level type or namespace: a hash, and the names that it leads on to.</summary>
internal sealed record Outline(string Name, ulong Hash, string[] Mentions);

/// <summary>The outlines of one file, worked out once for as long as it is not edited.</summary>
internal sealed class FileOutline
{
    /// <summary>
    /// The name for what can matter to a class that never mentions it: global usings, and extension methods that patterns call.
    /// </summary>
    public const string Everywhere = "";

    private static readonly ConditionalWeakTable<SyntaxTree, FileOutline> Known = new();
    private static readonly Regex Word = new(@"[\p{L}_][\w]*", RegexOptions.CultureInvariant);

    private readonly SyntaxNode root;

    private FileOutline(SyntaxTree tree, CancellationToken cancellationToken)
    {
        root = tree.GetRoot(cancellationToken);
        SyntaxNode[] top = [.. root.DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax)];

        // Usings, namespaces and nullable directives change what each type of the file means.
        SyntaxNode[] context = [.. top.Where(node => node is UsingDirectiveSyntax or ExternAliasDirectiveSyntax or NameSyntax)];
        ulong seed = (root.ContainsDirectives
            ? root.DescendantTrivia().Where(trivia => trivia.IsKind(SyntaxKind.NullableDirectiveTrivia))
            : [])
            .Aggregate(
                (ulong)tree.Options.GetHashCode(),
                (hash, directive) => Mix(Mix(hash, (ulong)directive.SpanStart), directive.ToString()));
        Outlines = [.. top.SelectMany(node => node switch
        {
            BaseTypeDeclarationSyntax type =>
                [Of(IsSeenEverywhere(type) ? Everywhere : type.Identifier.ValueText, seed, [.. context, .. Spaces(type), type])],
            DelegateDeclarationSyntax type => [Of(type.Identifier.ValueText, seed, [.. context, .. Spaces(type), type])],
            UsingDirectiveSyntax { GlobalKeyword.RawKind: not 0 } => [Of(Everywhere, seed, [node])],
            NameSyntax space => space
                .DescendantTokens()
                .Where(token => token.IsKind(SyntaxKind.IdentifierToken))
                .Select(token => Of(token.ValueText, 0, [space]) with { Mentions = [] }),
            _ => [],
        })];
    }

    public Outline[] Outlines { get; }

    /// <summary>Every name in the file, those inside patterns included.</summary>
    public IEnumerable<string> Mentions => root.DescendantTokens().SelectMany(NamesIn);

    public static FileOutline Of(SyntaxTree tree, CancellationToken cancellationToken) =>
        Known.TryGetValue(tree, out FileOutline? outline) ? outline : Known.GetValue(tree, _ => new FileOutline(tree, cancellationToken));

    public static ulong Mix(ulong hash, ulong value) => unchecked(((hash ^ value) * 1099511628211) ^ (hash >> 29));

    private static ulong Mix(ulong hash, string text) => text.Aggregate(hash, (sum, letter) => Mix(sum, letter));

    private static IEnumerable<SyntaxNode> Spaces(SyntaxNode type) =>
        type.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Select(space => space.Name);

    private static bool IsSeenEverywhere(BaseTypeDeclarationSyntax type) => type.Modifiers.Any(SyntaxKind.StaticKeyword)
        && type.DescendantNodes(IsSeenFromOutside).Any(member => member is MethodDeclarationSyntax { Identifier.ValueText: "Deconstruct" });

    private static IEnumerable<string> NamesIn(SyntaxToken token) =>
        token.IsKind(SyntaxKind.IdentifierToken) ? [token.ValueText]
        : token.Parent is LiteralExpressionSyntax or InterpolatedStringTextSyntax && token.Value is string text
            ? Word.Matches(text).Cast<Match>().Select(word => word.Value)
        : [];

    private static Outline Of(string name, ulong hash, SyntaxNode[] parts)
    {
        HashSet<string> mentions = [];
        foreach (SyntaxNodeOrToken item in parts.SelectMany(part => part.DescendantNodesAndTokens(IsSeenFromOutside)))
        {
            string text = item.IsToken ? item.AsToken().Text
                : item.AsNode() is MethodDeclarationSyntax method ? $"{method.Identifier.Text} {method.AttributeLists.Count > 0}"
                : "";
            hash = Mix(Mix(hash, (ulong)item.RawKind), text);
            mentions.UnionWith(NamesIn(item.AsToken()));
        }

        // An attribute is mentioned without its suffix.
        const string Suffix = "Attribute";
        return new Outline(name.EndsWith(Suffix, StringComparison.Ordinal) ? Everywhere : name, hash, [.. mentions]);
    }

    /// <summary>Of a method, only the name matters to other classes, unless it may be a channel or a pattern may call it.</summary>
    private static bool IsSeenFromOutside(SyntaxNode node) => node switch
    {
        BlockSyntax or ArrowExpressionClauseSyntax => false,
        MethodDeclarationSyntax method =>
            method.Modifiers.Any(SyntaxKind.PartialKeyword) || method.Identifier.ValueText is "Deconstruct" or "Slice",
        EqualsValueClauseSyntax value => value.Parent is EnumMemberDeclarationSyntax
            || (value.Parent?.Parent?.Parent is FieldDeclarationSyntax field && field.Modifiers.Any(SyntaxKind.ConstKeyword)),
        _ => true,
    };
}
