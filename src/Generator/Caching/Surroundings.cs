using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Generator;

/// <summary>All that one class can see of the rest of a compilation: its references, its options, and a hash of its declarations.</summary>
internal sealed class Surroundings
{
    private static readonly ConditionalWeakTable<Compilation, Surroundings> ByCompilation = new();
    private static readonly ConditionalWeakTable<SyntaxTree, StrongBox<ulong>> HashByFile = new();

    // Weak, or the entry of a file that never changes would keep an old compilation of another project alive.
    private readonly WeakReference<MetadataReference>[] references;
    private readonly CompilationOptions options;
    private readonly string? assemblyName;
    private readonly ulong declarations = 14695981039346656037;
    private WeakReference<Surroundings>? knownEqual;

    private Surroundings(Compilation compilation, CancellationToken cancellationToken)
    {
        ImmutableArray<MetadataReference> all = compilation.ExternalReferences;
        references = [.. all.Select(reference => new WeakReference<MetadataReference>(reference))];
        options = compilation.Options.WithSyntaxTreeOptionsProvider(null);
        assemblyName = compilation.AssemblyName;
        foreach (SyntaxTree file in compilation.SyntaxTrees)
        {
            declarations = Mix(declarations, HashByFile.GetValue(file, _ => new StrongBox<ulong>(Hash(file.GetRoot(cancellationToken)))).Value);
        }
    }

    public static Surroundings Of(Compilation compilation, CancellationToken cancellationToken) =>
        ByCompilation.TryGetValue(compilation, out Surroundings? known) ? known : ByCompilation.GetValue(compilation, _ => new Surroundings(compilation, cancellationToken));

    public bool Equals(Surroundings other)
    {
        // Every class asks about the same pair.
        if (knownEqual is { } last && last.TryGetTarget(out Surroundings? equal) && equal == other)
        {
            return true;
        }

        bool isSame = declarations == other.declarations && assemblyName == other.assemblyName && options.Equals(other.options) && references.Length == other.references.Length
            && references.Zip(other.references, (mine, theirs) => mine.TryGetTarget(out MetadataReference? left) && theirs.TryGetTarget(out MetadataReference? right) && left == right).All(same => same);
        knownEqual = isSame ? new WeakReference<Surroundings>(other) : null;
        return isSame;
    }

    private static ulong Hash(SyntaxNode root)
    {
        ulong hash = (ulong)root.SyntaxTree.Options.GetHashCode();
        foreach (SyntaxNodeOrToken item in root.DescendantNodesAndTokens(IsSeenFromOutside))
        {
            hash = (item.IsToken ? item.AsToken().Text : (item.AsNode() as MethodDeclarationSyntax)?.Identifier.Text ?? "")
                .Aggregate(Mix(hash, (ulong)item.RawKind), (sum, letter) => Mix(sum, letter));
        }

        // A nullable directive changes the annotations of the declarations after it.
        return root.ContainsDirectives
            ? root.DescendantTrivia().Where(trivia => trivia.IsKind(SyntaxKind.NullableDirectiveTrivia)).Aggregate(hash, (sum, directive) => Mix(Mix(sum, (ulong)directive.SpanStart), (ulong)directive.ToString().GetHashCode()))
            : hash;
    }

    /// <summary>Of a method, only the name matters to other classes, unless it may be a channel or a pattern may call it.</summary>
    private static bool IsSeenFromOutside(SyntaxNode node) => node switch
    {
        BlockSyntax or ArrowExpressionClauseSyntax or GlobalStatementSyntax => false,
        MethodDeclarationSyntax method => method.Modifiers.Any(SyntaxKind.PartialKeyword) || method.Identifier.ValueText is "Deconstruct" or "Slice",
        EqualsValueClauseSyntax value => value.Parent is EnumMemberDeclarationSyntax || (value.Parent?.Parent?.Parent is FieldDeclarationSyntax field && field.Modifiers.Any(SyntaxKind.ConstKeyword)),
        _ => true,
    };

    private static ulong Mix(ulong hash, ulong value) => unchecked(((hash ^ value) * 1099511628211) ^ (hash >> 29));
}
