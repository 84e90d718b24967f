using System.Collections.Immutable;
using System.Composition;
using JoinGen.CodeFixes.Editing;
using JoinGen.CodeFixes.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.CodeFixes;

/// <summary>Writes a rule for the calls of a channel that no rule takes.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(UncoveredCallFix))]
[Shared]
public sealed class UncoveredCallFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["JG2003"];

    private protected override async Task<IEnumerable<Fix>> FindAsync(Site site)
    {
        if (site is not { Class: { } bound, Node: MethodDeclarationSyntax { Parent: TypeDeclarationSyntax type } declaration })
        {
            return [];
        }

        // A rule that only took state and sent it again would fire for ever.
        int channel = bound.Channels
            .ToList()
            .FindIndex(symbol =>
                symbol.Locations[0].SourceTree == site.Tree && symbol.Locations[0].SourceSpan == declaration.Identifier.Span);
        if (channel < 0 || bound.Model.Channels[channel].IsState)
        {
            return [];
        }

        MemberDeclarationSyntax last = type.Members.LastOrDefault(member =>
            bound.Rules.Any(rule => rule.Attribute.Parent!.Parent == member))
            ?? type.Members.Last();
        var names = new ShortNames(site.Model, last.SpanStart);
        return await new Trial(site).FirstThatWorksAsync(new Gap(bound, channel, names).Rules(site.Call).Select(rule =>
            new Fix(
                nameof(UncoveredCallFix),
                $"Write a rule for '{rule.Pattern}'",
                site.Tree,
                [Edits.InsertAfter(last, "\n" + rule.Code([]))]))).ConfigureAwait(false);
    }
}
