using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.CodeFixes.Editing;

/// <summary>Edits to declarations, which follow the file's indentation and line ends and touch nothing else.</summary>
internal static class Edits
{
    public static TextChange Insert(int position, string text) => new(new TextSpan(position, 0), text);

    public static TextChange Delete(int start, int end) => new(TextSpan.FromBounds(start, end), "");

    /// <summary>Makes a declaration partial, and the types around it.</summary>
    public static IEnumerable<TextChange> MakePartial(MemberDeclarationSyntax member) => member.AncestorsAndSelf()
        .OfType<MemberDeclarationSyntax>()
        .Where(declaration =>
            declaration is MethodDeclarationSyntax or TypeDeclarationSyntax && !declaration.Modifiers.Any(SyntaxKind.PartialKeyword))
        .Select(declaration => declaration is MethodDeclarationSyntax method
            ? Insert(
                method.ReturnType.SpanStart,
                method.Modifiers.Any(modifier => SyntaxFacts.IsAccessibilityModifier(modifier.Kind())) ? "partial " : "private partial ")
            : Insert(((TypeDeclarationSyntax)declaration).Keyword.SpanStart, "partial "));

    /// <summary>
    /// Adds members above another and its comments. In their code, '\n' ends a line and '\t' is one level of indentation.
    /// </summary>
    public static TextChange InsertBefore(MemberDeclarationSyntax member, string code)
    {
        int start = member
            .GetLeadingTrivia()
            .Where(trivia => trivia.FullSpan.Start >= AfterDirectives(member) && !IsBlank(trivia))
            .Select(trivia => trivia.FullSpan.Start)
            .Append(member.SpanStart)
            .First();
        return Insert(start, Lay(code + "\n\n", member) + Indentation(member));
    }

    /// <summary>Adds members below another, and below the comment that ends its line.</summary>
    public static TextChange InsertAfter(MemberDeclarationSyntax member, string code)
    {
        SyntaxTrivia lineEnd = member.GetTrailingTrivia().FirstOrDefault(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia));
        return Insert(lineEnd == default ? member.Span.End : lineEnd.SpanStart, Lay("\n" + code, member));
    }

    /// <summary>Removes a member with its comments. The directives above it stay, since each is half of a pair.</summary>
    public static TextChange Remove(MemberDeclarationSyntax member)
    {
        SourceText text = member.SyntaxTree.GetText();
        TextLine next = text.Lines.GetLineFromPosition(member.FullSpan.End);
        int start = AfterDirectives(member);
        bool takesNextLine = next.Start == member.FullSpan.End && IsBlank(next) && !IsBlank(text.Lines.GetLineFromPosition(start));
        return Delete(start, takesNextLine ? next.EndIncludingLineBreak : member.FullSpan.End);
    }

    public static TextChange Remove(AttributeSyntax attribute) => (AttributeListSyntax)attribute.Parent! switch
    {
        { Attributes.Count: > 1 } list => Remove(list.Attributes, attribute),
        var list => RemoveWithLine(list.SyntaxTree.GetText(), list.Span),
    };

    public static TextChange Remove<T>(SeparatedSyntaxList<T> list, T item)
        where T : SyntaxNode
    {
        int index = list.IndexOf(item);
        return index + 1 < list.Count ? Delete(item.SpanStart, list[index + 1].SpanStart) : Delete(list[index - 1].Span.End, item.Span.End);
    }

    /// <summary>Removes some text and the spaces after it, or its lines if nothing but a comment's slashes would be left.</summary>
    public static TextChange RemoveWithLine(SourceText text, TextSpan span)
    {
        TextLine first = text.Lines.GetLineFromPosition(span.Start);
        TextLine last = text.Lines.GetLineFromPosition(span.End);
        string before = text.ToString(TextSpan.FromBounds(first.Start, span.Start));
        string after = text.ToString(TextSpan.FromBounds(span.End, last.End)).TrimStart();
        return before.Trim() is "" or "///" && after.Length == 0
            ? Delete(first.Start, last.EndIncludingLineBreak)
            : Delete(span.Start, last.End - after.Length);
    }

    private static int AfterDirectives(SyntaxNode member) =>
        member
            .GetLeadingTrivia()
            .Where(trivia => trivia.IsDirective)
            .Select(trivia => trivia.FullSpan.End)
            .DefaultIfEmpty(member.FullSpan.Start)
            .Last();

    private static bool IsBlank(SyntaxTrivia trivia) => trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia;

    private static bool IsBlank(TextLine line) => string.IsNullOrWhiteSpace(line.ToString());

    private static string Indentation(SyntaxNode node) =>
        string.Concat(node.SyntaxTree.GetText().Lines.GetLineFromPosition(node.SpanStart).ToString().TakeWhile(char.IsWhiteSpace));

    private static string Lay(string code, MemberDeclarationSyntax neighbour)
    {
        SourceText text = neighbour.SyntaxTree.GetText();
        string lineEnd = text.Lines[0] is { End: var end, EndIncludingLineBreak: var next } && next > end
            ? text.ToString(TextSpan.FromBounds(end, next))
            : "\n";
        string inner = Indentation(neighbour);
        string outer = Indentation(neighbour.Parent!);
        string level = inner.Length > outer.Length ? inner.Substring(outer.Length) : "    ";
        return string.Join(
            lineEnd,
            code.Replace("\t", level).Split('\n').Select((line, i) => i == 0 || line.Length == 0 ? line : inner + line));
    }
}
