using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.CodeFixes.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.CodeFixes;

/// <summary>Writes a rule for the calls that two rules fit equally well.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(AmbiguousCallFix))]
[Shared]
public sealed class AmbiguousCallFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG2002"];

    /// <summary>None: one new rule can settle several pairs, or raise a question of its own.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    private protected override async Task<IEnumerable<Fix>> FindAsync(Site site)
    {
        if (site is not { Class: { } bound, Rule: { } second, Rivals: [{ Attribute.Parent.Parent: MemberDeclarationSyntax method } first] })
        {
            return [];
        }

        // The overlap has the tests of both rules. Where that is no better a rank, as for two ranges, it wins by coming first.
        NewRule[] overlaps = [.. Overlap.Rules(bound, first, second, new ShortNames(site.ModelOf(method), method.SpanStart))];
        IEnumerable<NewRule[]> choices = overlaps.Select(rule => new[] { rule }).Concat(overlaps.Length > 1 ? [overlaps] : []);
        return await new Trial(site).FirstThatWorksAsync(choices.Select(rules =>
        {
            HashSet<string> taken = [];
            return new Fix(
                nameof(AmbiguousCallFix),
                $"Write a rule for {string.Join(" and one for ", rules.Select(rule => $"'{rule.Pattern}'"))}",
                method.SyntaxTree,
                [Edits.InsertBefore(method, string.Join("\n\n", rules.Select(rule => rule.Code(taken))))]);
        })).ConfigureAwait(false);
    }
}
