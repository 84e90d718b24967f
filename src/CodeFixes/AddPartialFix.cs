using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>Adds <c>partial</c> to a channel, its class and the types around that, where the compiler misses it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(AddPartialFix))]
[Shared]
public sealed class AddPartialFix : JoinFixProvider
{
    /// <summary>
    /// The compiler's errors for a type that lacks the modifier, a method without a body, and a partial method in a whole type.
    /// </summary>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["CS0260", "CS0501", "CS0751"];

    private protected override Task<IEnumerable<Fix>> FindAsync(Site site)
    {
        TextChange[] changes = [.. Channels(site).SelectMany(Edits.MakePartial).Distinct()];
        return Task.FromResult<IEnumerable<Fix>>(
            changes.Length == 0 ? [] : [new Fix(nameof(AddPartialFix), "Add 'partial'", site.Tree, changes)]);
    }

    /// <summary>The channel that is underlined, or the type that is, with the channels and join classes in it.</summary>
    private static IEnumerable<MemberDeclarationSyntax> Channels(Site site) => site.Node.FirstAncestorOrSelf<MemberDeclarationSyntax>()?
        .DescendantNodesAndSelf(node => node is TypeDeclarationSyntax)
        .OfType<MemberDeclarationSyntax>()
        .Where(member => site.Model.GetDeclaredSymbol(member, site.CancellationToken) switch
        {
            IMethodSymbol method => method.IsChannel()
                && member is MethodDeclarationSyntax { Body: null, ExpressionBody: null }
                && !method.IsAbstract
                && !method.IsExtern,
            INamedTypeSymbol type => HasChannels(type),
            _ => false,
        }) ?? [];

    private static bool HasChannels(INamedTypeSymbol type) =>
        type.GetMembers().Any(Symbols.IsChannel) || type.GetTypeMembers().Any(HasChannels);
}
