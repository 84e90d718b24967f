using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace JoinGen.CodeFixes;

/// <summary>What the JoinGen code fixes share. Editors need it to be public; it is not for deriving from.</summary>
public abstract class JoinFixProvider : CodeFixProvider
{
    private protected JoinFixProvider()
    {
    }

    /// <inheritdoc/>
    public override FixAllProvider? GetFixAllProvider() => SequentialFixAll.Instance;

    /// <inheritdoc/>
    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            foreach (Fix fix in await FindAsync(
                context.Document,
                diagnostic,
                diagnostic.Location.SourceSpan.Start,
                context.CancellationToken).ConfigureAwait(false))
            {
                context.RegisterCodeFix(
                    CodeAction.Create(fix.Title, _ => Task.FromResult(fix.ApplyTo(context.Document.Project.Solution)), fix.Key),
                    diagnostic);
            }
        }
    }

    internal async Task<IEnumerable<Fix>> FindAsync(
        Document document,
        Diagnostic diagnostic,
        int position,
        CancellationToken cancellationToken) =>
        await Site.FindAsync(document, diagnostic, position, cancellationToken).ConfigureAwait(false) is { } site
            ? (await FindAsync(site).ConfigureAwait(false)).Where(fix =>
                document.Project.GetDocument(fix.Tree) is not (null or SourceGeneratedDocument))
            : [];

    private protected abstract Task<IEnumerable<Fix>> FindAsync(Site site);
}
