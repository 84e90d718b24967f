using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Parsing;

/// <summary>Splits a pattern into atoms and a guard. Roslyn's lexer finds the tokens, and its parser reads all that is C#.</summary>
internal sealed partial class PatternParser
{
    public const int MaxLength = 4096;
    public const int MaxAtoms = 32;
    public const int MaxNesting = 32;

    private const string ArgumentsPrefix = "_ is X";

    private static readonly Regex Duration = new(@"\G([0-9]{1,15}(?:\.[0-9]{1,7})?)(ms|s|m|h|d)(?!\w)", RegexOptions.CultureInvariant);

    private readonly string text;
    private readonly SyntaxToken[] tokens;
    private int position;

    private PatternParser(string text)
    {
        this.text = text;
        tokens = [.. SyntaxFactory.ParseTokens(text)];
    }

    private SyntaxToken Current => tokens[position];

    /// <exception cref="PatternException">The text is no pattern.</exception>
    public static ParsedPattern Parse(string text) => text.Length <= MaxLength
        ? new PatternParser(text).ParsePattern()
        : throw new PatternException(
            ProblemKind.TooLarge,
            new TextSpan(0, text.Length),
            $"A pattern may have {MaxLength} characters, and this one has {text.Length}. Move part of its guard into a method");

    /// <summary>A stretch of a pattern on one line, without its comments.</summary>
    public static string OneLine(string text)
    {
        var line = new StringBuilder();
        int end = 0;
        foreach (SyntaxToken token in SyntaxFactory.ParseTokens(text).Where(token => token.Span.Length > 0))
        {
            line.Append(line.Length > 0 && token.SpanStart > end ? " " : "").Append(token.Text);
            end = token.Span.End;
        }

        return line.ToString();
    }

    private static PatternException Error(TextSpan span, string message) => new(ProblemKind.Syntax, span, message);

    private static Fragment<T> Checked<T>(SyntaxNode root, T? syntax, int offset, TextSpan span)
        where T : SyntaxNode
    {
        if (root.GetDiagnostics().FirstOrDefault(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error) is { } error)
        {
            TextSpan at = error.Location.SourceSpan;
            throw Error(
                new TextSpan(Math.Max(span.Start, at.Start + offset), at.Length),
                $"This is not valid C#: {error.GetMessage(CultureInfo.InvariantCulture).TrimEnd('.')}");
        }

        return new Fragment<T>(syntax ?? throw Error(span, "Expected C# patterns, separated by commas"), offset);
    }

    private ParsedPattern ParsePattern()
    {
        CheckTokens();
        List<ParsedAtom> atoms = [ParseAtom()];
        while (Accept(SyntaxKind.AmpersandToken))
        {
            atoms.Add(ParseAtom());
            if (atoms.Count > MaxAtoms)
            {
                throw new PatternException(
                    ProblemKind.TooLarge,
                    atoms[MaxAtoms].Span,
                    $"A pattern may have {MaxAtoms} atoms. Use a group, as in 'Item(x){{40}}', for many messages of one channel");
            }
        }

        return ParseGuardAndOrder(atoms);
    }

    private void CheckTokens()
    {
        int depth = 0;
        foreach (SyntaxToken token in tokens)
        {
            if (token.ContainsDirectives)
            {
                throw Error(token.FullSpan, "A pattern cannot contain a preprocessor directive");
            }

            if (token.LeadingTrivia
                .Concat(token.TrailingTrivia)
                .FirstOrDefault(trivia => trivia.ContainsDiagnostics) is { RawKind: not 0 } broken)
            {
                throw Error(broken.Span, "This comment is not closed");
            }

            depth += Nesting(token);
            if (depth > MaxNesting)
            {
                throw new PatternException(ProblemKind.TooLarge, token.Span, $"A pattern may nest {MaxNesting} brackets deep");
            }
        }
    }

    private static int Nesting(SyntaxToken token) => token.Kind() switch
    {
        SyntaxKind.OpenParenToken or SyntaxKind.OpenBraceToken or SyntaxKind.OpenBracketToken => 1,
        SyntaxKind.CloseParenToken or SyntaxKind.CloseBraceToken or SyntaxKind.CloseBracketToken => -1,
        _ => 0,
    };

    private ParsedAtom ParseAtom()
    {
        int start = Current.SpanStart;
        (AtomKind kind, bool isOldest) = ParsePrefix();

        // nameof(@event) gives the bare keyword.
        SyntaxToken name = SyntaxFacts.IsReservedKeyword(Current.Kind()) ? tokens[position++] : ExpectName("the name of a channel");
        Fragment<PositionalPatternClauseSyntax>? arguments = Current.IsKind(SyntaxKind.OpenParenToken) ? ParseArguments() : null;
        ParsedSize? size = Current.IsKind(SyntaxKind.OpenBraceToken) ? ParseSize() : null;
        ParsedDelay? delay = Current.Text == "after" ? ParseDelay() : null;
        var span = TextSpan.FromBounds(start, tokens[position - 1].Span.End);
        SyntaxToken? replyName = Accept(SyntaxKind.MinusGreaterThanToken) ? ExpectName("the name of a Reply parameter after '->'") : null;
        return new ParsedAtom(kind, isOldest, name, arguments, size, delay, replyName, span);
    }

    private (AtomKind Kind, bool IsOldest) ParsePrefix()
    {
        int first = position;
        AtomKind kind = Accept(SyntaxKind.QuestionToken) ? AtomKind.Read
            : Accept(SyntaxKind.ExclamationToken) ? AtomKind.Absence
            : IsPrefix() && Accept(SyntaxKind.UsingKeyword) ? AtomKind.Borrow
            : AtomKind.Take;
        bool isOldest = position == first && IsPrefix() && Accept(SyntaxKind.IdentifierToken);
        return IsPrefix()
            ? throw Error(Current.Span, "An atom has only one of '?', '!', 'using' and 'oldest'. Remove the other")
            : (kind, isOldest);
    }

    /// <summary>A channel may itself be called 'using' or 'oldest'. Then no other name follows it.</summary>
    private bool IsPrefix() => Current.Text is "using" or "oldest"
        && tokens[position + 1] is { Text: not ("after" or "when" or "orderby") } next
        && (next.IsKind(SyntaxKind.IdentifierToken) || SyntaxFacts.IsReservedKeyword(next.Kind()));

    private Fragment<PositionalPatternClauseSyntax> ParseArguments()
    {
        var span = TextSpan.FromBounds(Current.SpanStart, SkipBrackets().Span.End);
        ExpressionSyntax test = SyntaxFactory.ParseExpression(ArgumentsPrefix + text.Substring(span.Start, span.Length));
        PositionalPatternClauseSyntax? clause =
            ((test as IsPatternExpressionSyntax)?.Pattern as RecursivePatternSyntax)?.PositionalPatternClause;
        return Checked(test, clause, span.Start - ArgumentsPrefix.Length, span);
    }

    private ParsedSize ParseSize()
    {
        int open = position;
        var span = TextSpan.FromBounds(Current.SpanStart, SkipBrackets().Span.End);
        int close = position - 1;
        int comma = Array.FindIndex(tokens, open, close - open, token => token.IsKind(SyntaxKind.CommaToken));
        Fragment<ExpressionSyntax> least = ParseExpression(open + 1, comma < 0 ? close : comma, "the least size of the group");
        return new ParsedSize(least, comma < 0 ? least : comma + 1 == close ? null : ParseExpression(comma + 1, close, "a size"), span);
    }

    private ParsedDelay ParseDelay()
    {
        position++;
        int start = Current.SpanStart;
        if (Current.IsKind(SyntaxKind.ThisKeyword)
            || (Current.IsKind(SyntaxKind.IdentifierToken) && Current.Text is not ("when" or "orderby")))
        {
            Fragment<ExpressionSyntax> chain = ParseChain();
            return new ParsedDelay(0, chain, chain.Span);
        }

        // C# has no token for 250ms, so this is read from the characters.
        Match match = Duration.Match(text, start);
        if (!match.Success)
        {
            // C# would read 5min as the decimal 5m and the keyword in.
            const string What = "a duration such as 250ms, 5s, 15m, 2h, 7d or this.timeout";
            string word = string.Concat(text.Skip(start).TakeWhile(letter => char.IsLetterOrDigit(letter) || letter == '.'));
            throw word.Length > Current.Span.Length
                ? Error(new TextSpan(start, word.Length), $"Expected {What}, not '{word}'")
                : Expected(What);
        }

        var span = new TextSpan(start, match.Length);
        while (Current.SpanStart < span.End)
        {
            position++;
        }

        decimal ticks = decimal.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * match.Groups[2].Value switch
        {
            "ms" => TimeSpan.TicksPerMillisecond,
            "s" => TimeSpan.TicksPerSecond,
            "m" => TimeSpan.TicksPerMinute,
            "h" => TimeSpan.TicksPerHour,
            _ => TimeSpan.TicksPerDay,
        };
        return ticks <= long.MaxValue
            ? new ParsedDelay((long)ticks, null, span)
            : throw new PatternException(ProblemKind.TooLarge, span, "This duration is longer than a TimeSpan can hold");
    }

    private Fragment<ExpressionSyntax> ParseChain()
    {
        int first = position++;
        if (tokens[first].IsKind(SyntaxKind.ThisKeyword) && !Current.IsKind(SyntaxKind.DotToken))
        {
            throw Expected("'.'");
        }

        while (Accept(SyntaxKind.DotToken))
        {
            ExpectName("the name of a TimeSpan member");
        }

        return ParseExpression(first, position, "a duration");
    }

    private Fragment<ExpressionSyntax> ParseExpression(int first, int end, string what)
    {
        if (first == end)
        {
            throw Error(tokens[first - 1].Span, $"Expected {what}");
        }

        var span = TextSpan.FromBounds(tokens[first].SpanStart, tokens[end - 1].Span.End);
        ExpressionSyntax expression = SyntaxFactory.ParseExpression(text.Substring(span.Start, span.Length), consumeFullText: false);
        Fragment<ExpressionSyntax> fragment = Checked(expression, expression, span.Start, span);
        int stop = Array.FindIndex(tokens, token => token.SpanStart >= fragment.Span.End);
        return stop >= end ? fragment : throw Error(tokens[stop].Span, $"This is not valid C#: unexpected '{tokens[stop].Text}'");
    }

    /// <summary>Passes an opening bracket and all up to its closing one, which it returns.</summary>
    private SyntaxToken SkipBrackets()
    {
        SyntaxToken open = Current;
        int depth = 0;
        do
        {
            if (Current.IsKind(SyntaxKind.EndOfFileToken))
            {
                throw Error(open.Span, $"This '{open.Text}' is not closed");
            }

            depth += Nesting(tokens[position++]);
        }
        while (depth > 0);

        return tokens[position - 1];
    }

    private bool Accept(SyntaxKind kind)
    {
        bool isThere = Current.IsKind(kind);
        position += isThere ? 1 : 0;
        return isThere;
    }

    private SyntaxToken ExpectName(string what) => Accept(SyntaxKind.IdentifierToken) ? tokens[position - 1] : throw Expected(what);

    private PatternException Expected(string what) =>
        Error(Current.Span, Current.IsKind(SyntaxKind.EndOfFileToken) ? $"Expected {what}" : $"Expected {what}, not '{Current.Text}'");
}
