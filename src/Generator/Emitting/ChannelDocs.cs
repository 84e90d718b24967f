using System.Security;
using JoinGen.Generator.Planning;
using JoinGen.Model.Parsing;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the tooltip of a channel. It replaces the user's own documentation, and so repeats it.</summary>
internal static class ChannelDocs
{
    /// <summary>A tooltip longer than this would not fit on a screen.</summary>
    private const int MostRules = 20;

    public static void Write(CodeWriter code, ChannelPlan channel)
    {
        RulePlan[] rules = [.. channel.Atoms.Select(atom => atom.Rule).Distinct()];
        string list = rules.Length == 0 ? "<para>No rule takes this channel.</para>\n" : string.Concat(
            rules.Take(MostRules).Select((rule, i) => $"<para>{i + 1}. {rule.Model.Name}: <c>{Text(rule.Model.Pattern)}</c></para>\n")
                .Prepend("<para>Rules, best rank first:</para>\n")
                .Append(rules.Length > MostRules ? $"<para>And {rules.Length - MostRules} more.</para>\n" : ""));

        string own = channel.Model.Documentation;
        int endOfRemarks = own.IndexOf("</remarks>", StringComparison.Ordinal);
        string all = own.Length == 0 ? $"<summary>\n{list}</summary>"
            : endOfRemarks < 0 ? $"{own}\n<remarks>\n{list}</remarks>"
            : own.Insert(endOfRemarks, "\n" + list);
        foreach (string line in all.Split(['\n', '\r', '\u0085', '\u2028', '\u2029'], StringSplitOptions.RemoveEmptyEntries))
        {
            code.Line("/// " + line);
        }
    }

    private static string Text(string pattern) =>
        SecurityElement.Escape(string.Concat(PatternParser.OneLine(pattern).Select(letter => char.IsControl(letter) ? ' ' : letter)));
}
