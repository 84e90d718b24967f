using System.Collections.Immutable;
using System.Composition;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.CodeFixes;

/// <summary>Applies the edit that an analyzer has worked out along with its diagnostic.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(SuggestedEditFix))]
[Shared]
public sealed class SuggestedEditFix : JoinFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ["JG1005", "JG1010", "JG2004", "JG2012", "JG2013", "JG2014", "JG2017", "JG2018", "JG2020"];

    /// <summary>None, since one edit would move the places of the others.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    private protected override Task<IEnumerable<Fix>> FindAsync(Site site) =>
        Task.FromResult<IEnumerable<Fix>>(
            SuggestedEdit.In(site.Diagnostic.Properties) is { } edit
                ? [new Fix(site.Diagnostic.Id, edit.Title, site.Tree, [edit.Change])]
                : []);
}
