using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Parsing;

/// <summary>The text of a pattern, and for each of its characters the place in the user's file that it comes from.</summary>
internal sealed class PatternSource
{
    private readonly StringBuilder text = new();
    private readonly List<TextSpan> origins = [];
    private readonly AttributeSyntax attribute;

    private PatternSource(AttributeSyntax attribute) => this.attribute = attribute;

    public string Text { get; private set; } = "";

    public SyntaxTree Tree => attribute.SyntaxTree;

    /// <summary>Reads the strings of a <c>[When]</c>. Returns null if one is not a constant, which the compiler reports.</summary>
    public static PatternSource? Read(AttributeSyntax attribute, SemanticModel model)
    {
        var source = new PatternSource(attribute);
        IEnumerable<ExpressionSyntax> parts = (attribute.ArgumentList?.Arguments ?? [])
            .Where(argument => argument.NameEquals is null)
            .SelectMany(argument => Spread(argument.Expression));
        foreach (ExpressionSyntax part in parts)
        {
            if (source.text.Length > 0)
            {
                source.AppendWhole(" & ", new TextSpan(part.SpanStart, 0));
            }

            if (!source.TryAppend(part, model))
            {
                return null;
            }
        }

        source.Text = source.text.ToString();
        return source;
    }

    /// <summary>Where a stretch of the pattern stands in the file. An empty one is widened to a character, so that it shows.</summary>
    public Location Locate(TextSpan span)
    {
        if (origins.Count == 0)
        {
            return attribute.GetLocation();
        }

        int first = Math.Min(span.Start, origins.Count - 1);
        int last = Math.Max(first, Math.Min(span.End, origins.Count) - 1);
        return Location.Create(Tree, TextSpan.FromBounds(origins[first].Start, origins[last].End));
    }

    public Location Locate() => Locate(new TextSpan(0, Text.Length));

    public int OriginOf(int offset) => origins[offset].Start;

    private static IEnumerable<ExpressionSyntax> Spread(ExpressionSyntax argument) => argument switch
    {
        CollectionExpressionSyntax collection =>
            collection.Elements.OfType<ExpressionElementSyntax>().Select(element => element.Expression),
        ImplicitArrayCreationExpressionSyntax array => array.Initializer.Expressions,
        ArrayCreationExpressionSyntax { Initializer: { } initializer } => initializer.Expressions,
        _ => [argument],
    };

    private static int LengthOfEscape(string written, int start) => start + 1 >= written.Length ? 1 : written[start + 1] switch
    {
        'u' => 6,
        'U' => 10,
        'x' => 2 + written.Skip(start + 2).Take(4).TakeWhile(Uri.IsHexDigit).Count(),
        _ => 2,
    };

    private bool TryAppend(ExpressionSyntax expression, SemanticModel model)
    {
        if (expression is LiteralExpressionSyntax { Token: { Value: string literal } token })
        {
            AppendLiteral(literal, token);
            return true;
        }

        if (model.GetConstantValue(expression).Value is not string value)
        {
            return false;
        }

        switch (expression)
        {
            case BinaryExpressionSyntax sum when sum.IsKind(SyntaxKind.AddExpression) && value.Length <= PatternParser.MaxLength:
                return TryAppend(sum.Left, model) && TryAppend(sum.Right, model);
            case ParenthesizedExpressionSyntax parenthesized:
                return TryAppend(parenthesized.Expression, model);
            case InvocationExpressionSyntax { ArgumentList.Arguments: [var name] }:
                AppendWhole(value, name.GetLastToken().Span);
                return true;
            case InterpolatedStringExpressionSyntax interpolated:
                AppendInterpolated(value, interpolated, model);
                return true;
            default:
                AppendWhole(value, expression.Span);
                return true;
        }
    }

    private void AppendInterpolated(string value, InterpolatedStringExpressionSyntax interpolated, SemanticModel model)
    {
        int start = text.Length;
        bool isRaw = interpolated.StringStartToken.Kind() is SyntaxKind.InterpolatedSingleLineRawStringStartToken
            or SyntaxKind.InterpolatedMultiLineRawStringStartToken;
        bool isRegular = interpolated.StringStartToken.IsKind(SyntaxKind.InterpolatedStringStartToken);
        foreach (InterpolatedStringContentSyntax content in interpolated.Contents)
        {
            if (content is InterpolationSyntax hole)
            {
                TryAppend(hole.Expression, model);
            }
            else if (content is InterpolatedStringTextSyntax { TextToken: var token })
            {
                string piece = isRaw ? token.ValueText : token.ValueText.Replace("{{", "{").Replace("}}", "}");
                AppendAligned(piece, token, 0, isRegular);
            }
        }

        if (text.ToString(start, text.Length - start) != value)
        {
            text.Length = start;
            origins.RemoveRange(start, origins.Count - start);
            AppendWhole(value, interpolated.Span);
        }
    }

    private void AppendLiteral(string value, SyntaxToken token)
    {
        int opening = token.Kind() switch
        {
            SyntaxKind.MultiLineRawStringLiteralToken => token.Text.IndexOf('\n') + 1,
            SyntaxKind.SingleLineRawStringLiteralToken => token.Text.TakeWhile(letter => letter == '"').Count(),
            _ => token.Text.IndexOf('"') + 1,
        };
        AppendAligned(value, token, opening, hasEscapes: token.IsKind(SyntaxKind.StringLiteralToken) && token.Text[0] == '"');
    }

    /// <summary>
    /// Pairs each character with its spelling, passing over what the value lacks: indentation, and doubled quotes and braces.
    /// </summary>
    private void AppendAligned(string value, SyntaxToken token, int position, bool hasEscapes)
    {
        string written = token.Text;
        foreach (char letter in value)
        {
            while (position < written.Length - 1 && written[position] != letter && !(hasEscapes && written[position] == '\\'))
            {
                position++;
            }

            position = Math.Min(position, written.Length - 1);
            int length = hasEscapes && written[position] == '\\'
                ? Math.Min(LengthOfEscape(written, position), written.Length - position)
                : 1;
            text.Append(letter);
            origins.Add(new TextSpan(token.SpanStart + position, length));

            // Both halves of a surrogate pair come from one \U escape.
            position += length == 10 && char.IsHighSurrogate(letter) ? 0 : length;
        }
    }

    private void AppendWhole(string value, TextSpan origin)
    {
        text.Append(value);
        origins.AddRange(Enumerable.Repeat(origin, value.Length));
    }
}
