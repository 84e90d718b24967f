using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace JoinGen.Testing.Searching;

/// <summary>
/// A schedule as text: <c>t</c>, then each choice that is not 0 as a digit, or in parentheses if it is larger than 9.
/// A letter stands for 1 to 26 choices of 0, and those at the end are left out. One with the coarse steps of 0.1.0 starts with <c>s</c>.
/// </summary>
internal static partial class ScheduleText
{
    private const int Letters = 26;

    [GeneratedRegex(@"\A[st](?<choice>[a-z1-9]|\([0-9]{1,9}\))*\z")]
    private static partial Regex Form { get; }

    public static string Format(IEnumerable<int> choices, bool hasCoarseSteps)
    {
        var text = new StringBuilder(hasCoarseSteps ? "s" : "t");
        int zeros = 0;
        foreach (int choice in choices)
        {
            if (choice == 0)
            {
                zeros++;
                continue;
            }

            while (zeros > 0)
            {
                int some = Math.Min(zeros, Letters);
                text.Append((char)('a' + some - 1));
                zeros -= some;
            }

            text.Append(choice.ToString(choice <= 9 ? "0" : "(0)", CultureInfo.InvariantCulture));
        }

        return text.ToString();
    }

    public static bool HasCoarseSteps(string schedule) => schedule.TrimStart().StartsWith('s');

    public static int[] Parse(string schedule) => Form.Match(schedule.Trim()) is { Success: true } match
        ? [.. match.Groups["choice"].Captures.SelectMany(item => char.IsLetter(item.Value[0])
            ? new int[item.Value[0] - 'a' + 1]
            : [int.Parse(item.Value.Trim('(', ')'), CultureInfo.InvariantCulture)])]
        : throw new FormatException($"\"{schedule}\" is not a schedule. Pass the Schedule of a failure, which looks like \"tb1a2\".");
}
