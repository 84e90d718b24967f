using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Parsing;

internal sealed record ParsedPattern(IReadOnlyList<ParsedAtom> Atoms, Fragment<ExpressionSyntax>? Guard, IReadOnlyList<ParsedKey> Order);

internal sealed record ParsedKey(Fragment<ExpressionSyntax> Expression, bool IsDescending);

/// <summary>An atom as written. Spans count from the start of the pattern, and <c>Span</c> stops before any <c>-&gt;</c>.</summary>
internal sealed record ParsedAtom(
    AtomKind Kind,
    bool IsOldest,
    SyntaxToken Name,
    Fragment<PositionalPatternClauseSyntax>? Arguments,
    ParsedSize? Size,
    ParsedDelay? Delay,
    SyntaxToken? ReplyName,
    TextSpan Span);

/// <summary><c>{n}</c> has the same fragment twice, and <c>{n,}</c> has no <c>Most</c>.</summary>
internal sealed record ParsedSize(Fragment<ExpressionSyntax> Least, Fragment<ExpressionSyntax>? Most, TextSpan Span);

/// <summary>A duration that is written out, or the name or chain of names that gives it.</summary>
internal sealed record ParsedDelay(long Ticks, Fragment<ExpressionSyntax>? Source, TextSpan Span);

/// <summary>C# syntax that was parsed on its own, and how far its positions are from those of the pattern.</summary>
internal sealed record Fragment<T>(T Syntax, int Offset)
    where T : SyntaxNode
{
    public TextSpan Span => Shift(Syntax.Span);

    public TextSpan Shift(TextSpan span) => new(Math.Max(0, span.Start + Offset), span.Length);
}
