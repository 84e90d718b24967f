using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Parsing;

// Reads what follows the atoms: the guard and the order. 'orderby' and its directions may also be names.
internal sealed partial class PatternParser
{
    private int End => tokens.Length - 1;

    private ParsedPattern ParseGuardAndOrder(List<ParsedAtom> atoms)
    {
        if (Current.Text != "when")
        {
            return Current.Text == "orderby" ? new ParsedPattern(atoms, null, ParseKeys(position + 1))
                : position == End ? new ParsedPattern(atoms, null, [])
                : throw Expected("'&', 'when' or the end of the pattern");
        }

        const string What = "a condition after 'when'";
        int first = position + 1;
        int orderby = TopLevel(first, token => token.Text == "orderby").DefaultIfEmpty(End).Last();
        return orderby == End || IsWholeExpression(first)
            ? new ParsedPattern(atoms, ParseExpression(first, End, What), [])
            : new ParsedPattern(atoms, ParseExpression(first, orderby, What), ParseKeys(orderby + 1));
    }

    private bool IsWholeExpression(int first) =>
        !SyntaxFactory.ParseExpression(text.Substring(tokens[first].SpanStart)).ContainsDiagnostics;

    private List<ParsedKey> ParseKeys(int first)
    {
        List<ParsedKey> keys = [];
        foreach (int end in TopLevel(first, token => token.IsKind(SyntaxKind.CommaToken)).Append(End))
        {
            bool hasDirection = end - first > 1
                && tokens[end - 1].Text is "ascending" or "descending"
                && !tokens[end - 2].IsKind(SyntaxKind.DotToken);
            Fragment<ExpressionSyntax> key = ParseExpression(first, hasDirection ? end - 1 : end, "a key to order by");
            keys.Add(new ParsedKey(key, IsDescending: hasDirection && tokens[end - 1].Text == "descending"));
            first = end + 1;
        }

        return keys;
    }

    /// <summary>The positions of the wanted tokens that stand in no brackets.</summary>
    private IEnumerable<int> TopLevel(int first, Func<SyntaxToken, bool> isWanted)
    {
        int depth = 0;
        for (int i = first; i < End; i++)
        {
            depth += Nesting(tokens[i]);
            if (depth == 0 && isWanted(tokens[i]))
            {
                yield return i;
            }
        }
    }
}
