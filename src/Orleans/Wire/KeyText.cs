using System.Globalization;
using System.Text;

namespace JoinGen.Orleans.Wire;

/// <summary>
/// A key may be any string, and UTF-8 would replace half a surrogate pair. So a surrogate, and the percent sign, become <c>%XXXX</c>.
/// </summary>
internal static class KeyText
{
    private const int Digits = 4;

    public static bool HasSurrogates(string key) => key.AsSpan().ContainsAnyInRange('\ud800', '\udfff');

    public static string Escape(string key) =>
        string.Concat(key.Select(letter => letter == '%' || char.IsSurrogate(letter) ? $"%{(int)letter:x4}" : $"{letter}"));

    public static string Unescape(string text)
    {
        string[] pieces = text.Split('%');
        var key = new StringBuilder(pieces[0]);
        foreach (string piece in pieces.Skip(1))
        {
            key.Append(piece.Length >= Digits
                ? (char)ushort.Parse(piece.AsSpan(0, Digits), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)
                : throw new FormatException("A percent sign in a key must have four digits after it."));
            key.Append(piece.AsSpan(Digits));
        }

        return key.ToString();
    }
}
