using System.Globalization;
using System.Text;

namespace JoinGen.Inspection;

/// <summary>Prints an argument much as C# would write it, on one line and in any culture.</summary>
internal static class ValueText
{
    public static string Of(object? value)
    {
        try
        {
            return value switch
            {
                null => "null",
                bool flag => flag ? "true" : "false",
                string text => Quote(text, '"'),
                char letter => Quote(letter.ToString(), '\''),
                IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
                _ => value.ToString() ?? "",
            };
        }
        catch (Exception exception)
        {
            // A broken ToString must not hide the failure that this text reports.
            return $"<{value!.GetType().Name}.ToString() threw {exception.GetType().Name}>";
        }
    }

    private static string Quote(string text, char quote)
    {
        var result = new StringBuilder().Append(quote);
        foreach (char letter in text)
        {
            _ = letter switch
            {
                '\n' => result.Append("\\n"),
                '\r' => result.Append("\\r"),
                '\t' => result.Append("\\t"),
                _ when letter == quote || letter == '\\' => result.Append('\\').Append(letter),
                _ when char.IsControl(letter) => result.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}"),
                _ => result.Append(letter),
            };
        }

        return result.Append(quote).ToString();
    }
}
