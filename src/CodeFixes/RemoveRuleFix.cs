using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.CodeFixes.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.CodeFixes;

/// <summary>Removes a rule that can never fire, and its method if nothing else can need it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(RemoveRuleFix))]
[Shared]
public sealed class RemoveRuleFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG2001"];

    private protected override Task<IEnumerable<Fix>> FindAsync(Site site) => Task.FromResult<IEnumerable<Fix>>(site.Rule switch
    {
        null => [],
        { Attribute.Parent.Parent: MethodDeclarationSyntax method } rule when rule.IsSoleUseOfMethod(site) && !HasDirectives(method) =>
            [new Fix(nameof(RemoveRuleFix), $"Remove the rule '{rule.Method.Name}'", site.Tree, [Edits.Remove(method)])],
        var rule =>
            [new Fix(nameof(RemoveRuleFix), $"Remove this [When] from '{rule.Method.Name}'", site.Tree, [Edits.Remove(rule.Attribute)])],
    });

    private static bool HasDirectives(MethodDeclarationSyntax method) =>
        method.DescendantTrivia(method.Span).Any(trivia => trivia.IsDirective && method.Span.Contains(trivia.Span));
}
