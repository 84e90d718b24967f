using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes;

/// <summary>One entry in the editor's menu.</summary>
/// <param name="Key">The same for all fixes that one Fix All applies.</param>
/// <param name="Title">In the user's names.</param>
/// <param name="Tree">The file that it edits.</param>
/// <param name="Changes">They do not overlap.</param>
internal sealed record Fix(string Key, string Title, SyntaxTree Tree, IReadOnlyList<TextChange> Changes)
{
    public SourceText NewText => Tree.GetText().WithChanges(Changes.OrderBy(change => change.Span));

    public Solution ApplyTo(Solution solution) => solution.WithDocumentText(solution.GetDocumentId(Tree)!, NewText);

    /// <summary>Where a position in the file is after the changes.</summary>
    public int Move(int position) => position + Changes.Sum(change =>
        change.Span.End <= position ? change.NewText!.Length - change.Span.Length : Math.Min(0, change.Span.Start - position));
}
