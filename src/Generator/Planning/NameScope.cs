using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Generator.Planning;

/// <summary>Hands out identifiers that differ from each other, from keywords and from the names given.</summary>
internal sealed class NameScope(IEnumerable<string> taken)
{
    private readonly HashSet<string> used = [.. taken];

    public static string Pascal(string name) => char.ToUpperInvariant(name[0]) + name.Substring(1);

    public static string Camel(string name) => char.ToLowerInvariant(name[0]) + name.Substring(1);

    /// <param name="wanted">The name, which gets a number if it is taken.</param>
    /// <param name="endings">The name with each of these is free too, and is kept for the caller.</param>
    public string New(string wanted, params string[] endings)
    {
        string name = wanted;
        for (int number = 2; IsKeyword(name) || used.Contains(name) || endings.Any(ending => used.Contains(name + ending)); number++)
        {
            name = wanted + number.ToString(CultureInfo.InvariantCulture);
        }

        used.Add(name);
        used.UnionWith(endings.Select(ending => name + ending));
        return name;
    }

    /// <summary>The words that begin an accessor are common names of channels, and mean nothing anywhere else.</summary>
    private static bool IsKeyword(string name)
    {
        SyntaxKind contextual = SyntaxFacts.GetContextualKeywordKind(name);
        return name == "_"
            || SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None
            || (contextual != SyntaxKind.None && !SyntaxFacts.IsAccessorDeclarationKeyword(contextual));
    }
}
