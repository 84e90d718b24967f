using System.Reflection;
using System.Text.RegularExpressions;

namespace JoinGen.Analyzers;

/// <summary>The explanation of each id, which comes from the manual, and the link to it.</summary>
internal static class Help
{
    private static readonly Dictionary<string, string> Explanations = ReadManual();

    /// <summary>The build property JoinGenHelpUrl: the address at which the page of diagnostics is published.</summary>
    private static readonly string? Page =
        typeof(Help).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().FirstOrDefault(metadata => metadata.Key == "HelpUrl")?.Value;

    public static string Explain(string id) => Explanations.TryGetValue(id, out string? explanation) ? explanation : "";

    /// <summary>Empty if the build had no address, since a relative link opens nothing from a user's project.</summary>
    public static string LinkTo(string id) => string.IsNullOrEmpty(Page) ? "" : $"{Page}#{id.ToLowerInvariant()}";

    /// <summary>The first paragraph under each id's heading, as plain text.</summary>
    private static Dictionary<string, string> ReadManual()
    {
        using var reader = new StreamReader(typeof(Help).Assembly.GetManifestResourceStream("diagnostics.md")!);
        string[] paragraphs = reader.ReadToEnd().Replace("\r", "").Split(["\n\n"], StringSplitOptions.None);
        Dictionary<string, string> explanations = [];
        for (int i = 0; i + 1 < paragraphs.Length; i++)
        {
            if (paragraphs[i].StartsWith("### ", StringComparison.Ordinal))
            {
                string withoutLinks = Regex.Replace(paragraphs[i + 1], @"\[([^\]]+)\]\([^)]+\)", "$1");
                explanations[paragraphs[i].Substring(4)] = withoutLinks.Replace("**", "").Replace('`', '\'').Replace('\n', ' ');
            }
        }

        return explanations;
    }
}
