using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Generator;

/// <summary>Hands out identifiers that differ from each other, from keywords and from the names given.</summary>
internal sealed class NameScope(IEnumerable<string> taken)
{
    private readonly HashSet<string> used = [.. taken];

    public static string Pascal(string name) => char.ToUpperInvariant(name[0]) + name.Substring(1);

    public static string Camel(string name) => char.ToLowerInvariant(name[0]) + name.Substring(1);

    public string New(string wanted)
    {
        string name = wanted;
        for (int suffix = 2; IsKeyword(name) || !used.Add(name); suffix++)
        {
            name = wanted + suffix.ToString(CultureInfo.InvariantCulture);
        }

        return name;
    }

    private static bool IsKeyword(string name) =>
        name == "_" || SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || SyntaxFacts.GetContextualKeywordKind(name) != SyntaxKind.None;
}
