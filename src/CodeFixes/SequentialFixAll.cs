using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.CodeFixes;

/// <summary>
/// Works out each fix on the result of the one before. Roslyn's batch fixer merges fixes that cannot see each other,
/// and so would declare a channel once for each rule that names it.
/// </summary>
internal sealed class SequentialFixAll : FixAllProvider
{
    public static readonly SequentialFixAll Instance = new();

    public override Task<CodeAction?> GetFixAsync(FixAllContext fixAllContext) =>
        Task.FromResult<CodeAction?>(
            CodeAction.Create(
                "Fix all",
                cancellationToken => FixAsync(fixAllContext, cancellationToken),
                fixAllContext.CodeActionEquivalenceKey));

    private static async Task<Solution> FixAsync(FixAllContext context, CancellationToken cancellationToken)
    {
        Solution solution = context.Solution;
        foreach (IGrouping<DocumentId?, Diagnostic> file in (await DiagnosticsAsync(context).ConfigureAwait(false)).GroupBy(diagnostic =>
            context.Solution.GetDocumentId(diagnostic.Location.SourceTree)))
        {
            // The fixes that have a Fix All edit only the file of their diagnostic.
            List<Fix> applied = [];
            foreach (Diagnostic diagnostic in file.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start))
            {
                int position = applied.Aggregate(diagnostic.Location.SourceSpan.Start, (moved, fix) => fix.Move(moved));
                IEnumerable<Fix> fixes = solution.GetDocument(file.Key) is { } document
                    ? await ((JoinFixProvider)context.CodeFixProvider)
                        .FindAsync(document, diagnostic, position, cancellationToken)
                        .ConfigureAwait(false)
                    : [];
                if (fixes.FirstOrDefault(fix => fix.Key == context.CodeActionEquivalenceKey) is { } next)
                {
                    solution = solution.WithDocumentText(file.Key!, next.NewText);
                    applied.Add(next);
                }
            }
        }

        return solution;
    }

    private static async Task<IEnumerable<Diagnostic>> DiagnosticsAsync(FixAllContext context)
    {
        if (context is { Scope: FixAllScope.Document, Document: { } document })
        {
            return await context.GetDocumentDiagnosticsAsync(document).ConfigureAwait(false);
        }

        // A file that several projects compile is fixed in each, and the workspace merges the equal results.
        IEnumerable<Project> projects = context.Scope == FixAllScope.Solution
            ? context.Solution.Projects.Where(project => project.Language == LanguageNames.CSharp)
            : [context.Project];
        ImmutableArray<Diagnostic>[] found = await Task.WhenAll(projects.Select(context.GetAllDiagnosticsAsync)).ConfigureAwait(false);
        return found.SelectMany(diagnostics => diagnostics);
    }
}
