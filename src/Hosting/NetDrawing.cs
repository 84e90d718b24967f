using System.Globalization;
using System.Text;
using JoinGen.CompilerServices;

namespace JoinGen.Hosting;

/// <summary>Draws a net as SVG: the channels on the left, the rules on the right, and a line for each atom.</summary>
internal static class NetDrawing
{
    private const int RowHeight = 40;
    private const int BoxHeight = 28;
    private const int LetterWidth = 9;
    private const int Padding = 10;
    private const int Gap = 220;

    public static string Of(List<ChannelCount> counts, IReadOnlyList<JoinRule> rules)
    {
        // An open channel has no count here, since its messages are not the object's.
        string[] channels = [.. counts.Select(channel => channel.Name).Union(rules.SelectMany(rule => rule.Channels))];
        long CountOf(string name) => counts.Where(channel => channel.Name == name).Sum(channel => channel.Count);
        string[] labels = Array.ConvertAll(channels, name => string.Create(CultureInfo.InvariantCulture, $"{name}: {CountOf(name)}"));
        int channelWidth = WidthOf(labels);
        int ruleWidth = WidthOf(rules.Select(rule => rule.Name));
        int width = channelWidth + Gap + ruleWidth + 2;
        int height = RowHeight * Math.Max(channels.Length, rules.Count);

        var svg = new StringBuilder();
        svg.Append("""<svg role="img" aria-label="The channels and the rules" """);
        svg.Append(CultureInfo.InvariantCulture, $"""width="{width}" height="{height}" viewBox="-1 0 {width} {height}">""");
        foreach ((int row, string label) in labels.Index())
        {
            AppendBox(svg, 0, row, channelWidth, label, tip: label, CountOf(channels[row]) > 0 ? "pending" : "");
        }

        foreach ((int row, JoinRule rule) in rules.Index())
        {
            AppendBox(svg, channelWidth + Gap, row, ruleWidth, rule.Name, tip: rule.Pattern, kind: "");
            foreach (AtomRow atom in rule.Row.Atoms)
            {
                int from = MiddleOf(Array.IndexOf(channels, rule.Table.Channels[atom.Channel].Name));
                string kind = atom.Takes ? "" : "looks";
                svg.Append(
                    CultureInfo.InvariantCulture,
                    $"""<line class="{kind}" x1="{channelWidth}" y1="{from}" x2="{channelWidth + Gap}" y2="{MiddleOf(row)}"/>""");
            }
        }

        return svg.Append("</svg>").ToString();
    }

    private static int WidthOf(IEnumerable<string> labels) =>
        (labels.Select(label => label.Length).DefaultIfEmpty().Max() * LetterWidth) + (2 * Padding);

    private static int MiddleOf(int row) => (row * RowHeight) + (RowHeight / 2);

    private static void AppendBox(StringBuilder svg, int x, int row, int width, string label, string tip, string kind) => svg
        .Append(CultureInfo.InvariantCulture, $"<g><title>{StatusPage.Text(tip)}</title>")
        .Append(
            CultureInfo.InvariantCulture,
            $"""<rect class="{kind}" x="{x}" y="{MiddleOf(row) - (BoxHeight / 2)}" width="{width}" height="{BoxHeight}" rx="6"/>""")
        .Append(
            CultureInfo.InvariantCulture,
            $"""<text x="{x + Padding}" y="{MiddleOf(row)}" dominant-baseline="middle">{StatusPage.Text(label)}</text></g>""");
}
