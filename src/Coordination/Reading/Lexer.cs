using System.Globalization;
using System.Text;

namespace JoinGen.Coordination.Reading;

internal enum TokenKind
{
    Name,

    /// <summary>A name in single quotes, which is never an operator.</summary>
    QuotedName,
    Variable,
    Number,
    Text,

    /// <summary>A bracket, a comma or a bar.</summary>
    Punctuation,

    /// <summary>The full stop that ends a clause.</summary>
    Stop,
    EndOfScript,
}

/// <summary>A token, and its place in the script.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Start, int End)
{
    public bool Is(string punctuation) => Kind == TokenKind.Punctuation && Text == punctuation;

    public override string ToString() => Kind == TokenKind.EndOfScript ? "the end" : $"'{Text}'";
}

/// <summary>The one lexer of all the languages.</summary>
internal sealed class Lexer(Script script, Dialect dialect)
{
    private const string SymbolCharacters = "+-*/\\^<>=~:.?@#&$";

    private readonly string text = script.Text;
    private int position;

    public static bool StartsVariable(char letter) => letter == '_' || char.IsUpper(letter);

    public static bool StartsAtom(char letter) => char.IsLetter(letter) && !char.IsUpper(letter);

    public static bool ContinuesName(char letter) =>
        letter == '_'
            || char.IsLetterOrDigit(letter)
            || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    public static bool IsSymbols(string name) => name.Length > 0 && name.All(IsSymbol);

    public Token Next()
    {
        SkipBlanks();
        int start = position;
        char first = At(position++);
        (TokenKind kind, string? content) = first switch
        {
            _ when start >= text.Length => (TokenKind.EndOfScript, ""),
            '\'' => (TokenKind.QuotedName, ReadQuoted(first)),
            '"' => (TokenKind.Text, ReadQuoted(first)),
            '→' => (TokenKind.Name, "->"),
            ';' or '!' => (TokenKind.Name, null),
            '|' when At(position) == '|' => Skip(1, TokenKind.Name),
            '(' or ')' or '[' or ']' or '{' or '}' or ',' or '|' => (TokenKind.Punctuation, null),
            '.' when position == text.Length || IsBlank(At(position)) || At(position) == '%' => (TokenKind.Stop, null),
            >= '0' and <= '9' => ReadNumber(),
            _ when IsSymbol(first) => SkipWhile(IsSymbol, TokenKind.Name),
            _ when StartsVariable(first) || StartsAtom(first) =>
                SkipWhile(
                    letter => ContinuesName(letter) || (letter == '-' && dialect.HasHyphenatedNames),
                    StartsAtom(first) ? TokenKind.Name : TokenKind.Variable),
            _ => throw Unexpected(start),
        };
        position = Math.Min(position, text.Length);
        return new Token(kind, content ?? text.Substring(start, position - start), start, position);
    }

    private static bool IsSymbol(char letter) => SymbolCharacters.Contains(letter);

    // Editors and web pages leave byte-order marks, zero-width spaces and an end-of-file mark in texts.
    private static bool IsBlank(char letter) => char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u200B' or '\u001A';

    private static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    private char At(int offset) => offset < text.Length ? text[offset] : '\0';

    private (TokenKind, string?) Skip(int count, TokenKind kind)
    {
        position += count;
        return (kind, null);
    }

    private (TokenKind, string?) SkipWhile(Func<char, bool> continues, TokenKind kind)
    {
        while (position < text.Length && continues(text[position]))
        {
            position++;
        }

        return (kind, null);
    }

    private void SkipBlanks()
    {
        while (true)
        {
            SkipWhile(IsBlank, default);
            if (At(position) == '%')
            {
                SkipWhile(letter => letter is not ('\n' or '\r'), default);
            }
            else if (At(position) == '/' && At(position + 1) == '*')
            {
                int end = text.IndexOf("*/", position + 2, StringComparison.Ordinal);
                position = end >= 0 ? end + 2 : throw script.Error(position, ScriptErrors.Syntax, "This comment is not closed");
            }
            else
            {
                return;
            }
        }
    }

    private (TokenKind, string?) ReadNumber()
    {
        int start = position - 1;
        SkipWhile(IsDigit, default);
        if (At(position) == '\'' && dialect.HasBracesAndRadixNumbers)
        {
            return (TokenKind.Number, ReadInRadix(start).ToString(CultureInfo.InvariantCulture));
        }

        if (At(position) == '.' && IsDigit(At(position + 1)))
        {
            position++;
            SkipWhile(IsDigit, default);
        }

        // Other languages print an exponent without a fraction too, as in 1e-07.
        int digits = position + (At(position + 1) is '+' or '-' ? 2 : 1);
        if (At(position) is 'e' or 'E' && IsDigit(At(digits)))
        {
            position = digits;
            SkipWhile(IsDigit, default);
        }

        return (TokenKind.Number, null);
    }

    /// <summary>Reads what follows the radix in <c>16'ff</c>. The radix 0 gives the code of a character.</summary>
    private long ReadInRadix(int start)
    {
        const string Digits = "0123456789abcdefghijklmnopqrstuvwxyz";
        int DigitHere() => Digits.IndexOf(char.ToLowerInvariant(At(position)));
        string prefix = text.Substring(start, position - start);
        int radix = prefix.Length <= 2 ? int.Parse(prefix, CultureInfo.InvariantCulture) : -1;
        position++;
        if (radix == 0 && position < text.Length)
        {
            return text[position++];
        }

        if (radix is < 2 or > 36 || DigitHere() < 0 || DigitHere() >= radix)
        {
            throw script.Error(
                start,
                ScriptErrors.Syntax,
                "Expected a radix from 2 to 36 and its digits, as in 16'ff, or a character, as in 0'a");
        }

        long value = 0;
        for (; DigitHere() is >= 0 and int digit && digit < radix; position++)
        {
            bool fits = value <= (long.MaxValue - digit) / radix;
            value = fits
                ? (value * radix) + digit
                : throw script.Error(start, ScriptErrors.TooLarge, "This number does not fit in 64 bits");
        }

        return value;
    }

    private string ReadQuoted(char quote)
    {
        int start = position - 1;
        var content = new StringBuilder();
        while (true)
        {
            if (position >= text.Length || At(position) is '\n' or '\r')
            {
                throw script.Error(start, ScriptErrors.Syntax, $"This {quote} is not closed on its line. Write \\n for a line break");
            }

            char letter = text[position++];
            if (letter == quote && At(position) != quote)
            {
                return content.ToString();
            }

            position += letter == quote ? 1 : 0;
            content.Append(letter == '\\' ? ReadEscape() : letter == '\uFFFD' ? throw Unexpected(position - 1) : letter);
        }
    }

    private char ReadEscape()
    {
        char escape = At(position++);
        if (escape == 'u' && Enumerable.Range(position, 4).All(digit => Uri.IsHexDigit(At(digit))))
        {
            position += 4;
            return (char)Convert.ToUInt16(text.Substring(position - 4, 4), 16);
        }

        return escape switch
        {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '\\' or '\'' or '"' => escape,
            _ => throw script.Error(
                position - 2,
                ScriptErrors.Syntax,
                "Unknown escape. There are \\n, \\r, \\t, \\uXXXX, \\\\, \\' and \\\""),
        };
    }

    private ScriptException Unexpected(int offset) => script.Error(offset, ScriptErrors.Syntax, text[offset] switch
    {
        '\uFFFD' => "This is not valid UTF-8. Save the file as UTF-8 or UTF-16",
        '‘' or '’' or '“' or '”' => "This is a typographic quote. Use ' or \"",
        var letter => $"Unexpected character U+{(int)letter:X4}",
    });
}
