using JoinGen.Model.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes.Editing;

/// <summary>Edits inside the strings of a <c>[When]</c>. They write only names, which every kind of string spells alike.</summary>
internal static class PatternEdits
{
    /// <summary>Null if the place is not inside one string, as when the pattern is a named constant.</summary>
    public static TextChange? Rename(Location place, string name) =>
        StringAt(place) is null ? null : new TextChange(place.SourceSpan, name);

    /// <summary>Deletes a stretch of a pattern from each string that has a part of it. Null if a part is in none.</summary>
    public static List<TextChange>? Delete(PatternSource source, TextSpan span)
    {
        List<TextChange> changes = [];
        foreach (IGrouping<SyntaxToken?, int> part in Enumerable.Range(span.Start, span.Length).GroupBy(StringOf))
        {
            if (part.Key is not { } token)
            {
                return null;
            }

            // Ending where the next character starts takes in doubled quotes and a raw string's indentation.
            int next = part.Last() + 1;
            int start = source.OriginOf(part.First());
            int end = next < source.Text.Length && StringOf(next) == token
                ? source.OriginOf(next)
                : source.Locate(new TextSpan(next - 1, 1)).SourceSpan.End;

            // A quote must not touch those that close a raw string.
            SourceText text = source.Tree.GetText();
            bool isRaw = token.IsKind(SyntaxKind.SingleLineRawStringLiteralToken)
                || token.Parent!.Parent!.GetFirstToken().IsKind(SyntaxKind.InterpolatedSingleLineRawStringStartToken);
            changes.Add(new TextChange(TextSpan.FromBounds(start, end), isRaw && text[start - 1] == '"' && text[end] == '"' ? " " : ""));
        }

        return changes;

        SyntaxToken? StringOf(int offset) => StringAt(source.Locate(new TextSpan(offset, 1)));
    }

    private static SyntaxToken? StringAt(Location place) =>
        place.SourceTree!.GetRoot().FindToken(place.SourceSpan.Start) is var token && token.Span.Contains(place.SourceSpan) && token.Kind()
            is SyntaxKind.StringLiteralToken or SyntaxKind.SingleLineRawStringLiteralToken
                or SyntaxKind.MultiLineRawStringLiteralToken or SyntaxKind.InterpolatedStringTextToken
            ? token
            : null;
}
