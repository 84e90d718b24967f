using System.Globalization;
using JoinGen.Analyzers;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.CodeFixes;

/// <summary>Asks the analyzer about the edited class, so that a fix is offered only if it works.</summary>
internal sealed class Trial(Site site)
{
    private List<Diagnostic>? before;

    /// <summary>The first fix after which the site's diagnostic is gone and no id is reported more often.</summary>
    public async Task<IEnumerable<Fix>> FirstThatWorksAsync(params IEnumerable<Fix> candidates)
    {
        Compilation compilation = site.Model.Compilation;
        string subject = Subject(site.Diagnostic);
        foreach (Fix fix in candidates)
        {
            before ??= await AnalyzeAsync(compilation).ConfigureAwait(false);
            List<Diagnostic> after =
                await AnalyzeAsync(compilation.ReplaceSyntaxTree(fix.Tree, fix.Tree.WithChangedText(fix.NewText))).ConfigureAwait(false);
            if (after.Count(found => Subject(found) == subject) < before.Count(found => Subject(found) == subject)
                && after.GroupBy(found => found.Id).All(kind => kind.Count() <= before.Count(found => found.Id == kind.Key)))
            {
                return [fix];
            }
        }

        return [];
    }

    /// <summary>The same warning with another example is still the same warning.</summary>
    private static string Subject(Diagnostic diagnostic) =>
        Site.CallOf(diagnostic) is { } call ? diagnostic.GetMessage(CultureInfo.InvariantCulture).Replace(call, "") : diagnostic.Id;

    private async Task<List<Diagnostic>> AnalyzeAsync(Compilation compilation)
    {
        ISymbol? type = DocumentationCommentId.GetSymbolsForDeclarationId(site.Class!.Symbol.GetDocumentationCommentId()!, compilation)
            .FirstOrDefault(symbol => SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, compilation.Assembly));
        CompilationWithAnalyzers analysis = compilation.WithAnalyzers([new JoinAnalyzer()]);
        List<Diagnostic> found = [];
        foreach (SyntaxReference part in (type?.DeclaringSyntaxReferences ?? []).Where(part => !GeneratedFiles.Contains(part.SyntaxTree)))
        {
            found.AddRange(await analysis
                .GetAnalyzerSemanticDiagnosticsAsync(compilation.GetSemanticModel(part.SyntaxTree), part.Span, site.CancellationToken)
                .ConfigureAwait(false));
        }

        return found;
    }
}
