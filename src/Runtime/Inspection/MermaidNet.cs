using System.Globalization;
using System.Text;
using JoinGen.CompilerServices;

namespace JoinGen.Inspection;

/// <summary>Draws channels and rules as a Mermaid flowchart.</summary>
internal static class MermaidNet
{
    public static string Of(JoinCore core)
    {
        Dictionary<(RuleTable, int), int> counts =
            Snapshot.Take(core).CountBy(message => (message.Table, message.Source.Channel)).ToDictionary();
        var text = new StringBuilder("flowchart LR\n");
        int firstChannel = 0;
        int node = 0;
        foreach (RuleTable table in core.Lineage.Select(part => part.Table))
        {
            foreach ((int channel, ChannelRow row) in table.Channels.Index())
            {
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"    c{firstChannel + channel}([\"{Escape(row.Name)}: {counts.GetValueOrDefault((table, channel))}\"])\n");
            }

            foreach (JoinRule rule in table.Rules)
            {
                string label = rule.Name
                    + (rule.Row.Guard is { } guard ? " when " + guard : "")
                    + (rule.Row.Order is { } order ? " orderby " + order : "");
                text.Append(CultureInfo.InvariantCulture, $"    r{node}[\"{Escape(label)}\"]\n");
                foreach (AtomRow atom in rule.Row.Atoms)
                {
                    string arrow = atom.Use switch
                    {
                        AtomUse.Read => "-.->",
                        AtomUse.Absence or AtomUse.Claim => "--x",
                        AtomUse.Borrow => "<-->",
                        _ => "-->",
                    };
                    text.Append(
                        CultureInfo.InvariantCulture,
                        $"    c{firstChannel + atom.Channel} {arrow}|\"{Escape(atom.Text)}\"| r{node}\n");
                }

                node++;
            }

            firstChannel += table.Channels.Length;
        }

        return text.ToString();
    }

    /// <summary>Mermaid reads labels as HTML and as Markdown, so all but the plainest characters become entity codes.</summary>
    public static string Escape(string label) => string.Concat(label.EnumerateRunes().Select(letter =>
        Rune.IsLetterOrDigit(letter) || (letter.IsAscii && " (),.".Contains((char)letter.Value, StringComparison.Ordinal))
            ? letter.ToString()
            : string.Create(CultureInfo.InvariantCulture, $"#{(Rune.IsControl(letter) ? ' ' : letter.Value)};")));
}
