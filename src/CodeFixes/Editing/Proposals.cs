using System.Text.RegularExpressions;
using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Tags;

namespace JoinGen.CodeFixes.Editing;

/// <summary>
/// What may follow the start of a pattern. That is seldom well formed, so this goes by its last words and its open brackets.
/// </summary>
internal sealed class Proposals(IMethodSymbol rule, string typed)
{
    /// <summary>All that comes before the word being typed, with its strings emptied.</summary>
    private readonly string before = Regex.Replace(Regex.Replace(typed, """ "(\\.|[^"\\])*" """.Trim(), "\"\""), @"\w*$", "");

    private INamedTypeSymbol Class => rule.ContainingType;

    public IEnumerable<(string Text, string Kind)> All()
    {
        if (before.Count(letter => letter == '"') % 2 == 1)
        {
            return [];
        }

        if (Regex.Match(before, @"\bthis((?:\.\w+)*)\.$") is { Success: true } chain)
        {
            return Members(chain.Groups[1].Value.Split(['.'], StringSplitOptions.RemoveEmptyEntries));
        }

        if (before.EndsWith(".", StringComparison.Ordinal))
        {
            return [];
        }

        if (Regex.IsMatch(before, @"\b(when|orderby)\b"))
        {
            return [.. Variables(), .. Keywords("this", "orderby", "descending")];
        }

        if (before.Count(letter => letter is '(' or '{' or '[') > before.Count(letter => letter is ')' or '}' or ']'))
        {
            return [.. Variables(), .. ParameterAtCaret(), .. Keywords("this", "and", "or", "not", "null", "true", "false")];
        }

        return before.TrimEnd() switch
        {
            var text when text.EndsWith("->", StringComparison.Ordinal) =>
                rule.Parameters.Where(IsReply).Select(reply => (reply.Name, WellKnownTags.Parameter)),
            var text when Regex.IsMatch(text, @"\bafter$") => [.. Variables(), .. Keywords("this")],
            "" or [.., '&'] => [.. Channels(), .. Keywords("using", "oldest")],
            var text when Regex.IsMatch(text, @"([?!]|\busing|\boldest)$") => Channels(),
            _ => Keywords("after", "when", "orderby"),
        };
    }

    private static bool IsReply(IParameterSymbol parameter) => (parameter.Type.ListItem() ?? parameter.Type).IsReply();

    private static IEnumerable<(string, string)> Keywords(params string[] words) => words.Select(word => (word, WellKnownTags.Keyword));

    private static IEnumerable<string> ArgumentsOf(IMethodSymbol channel) => channel.Parameters
        .Where(parameter =>
            channel.ReturnsVoid || parameter.Ordinal < channel.Parameters.Length - 1 || !parameter.Type.IsCancellationToken())
        .Select(parameter => Symbols.Escape(parameter.Name));

    private IEnumerable<(string, string)> Channels() =>
    [
        .. Class.GetMembers()
            .OfType<IMethodSymbol>()
            .Where(Symbols.IsChannel)
            .Select(channel => ($"{channel.Name}({string.Join(", ", ArgumentsOf(channel))})", WellKnownTags.Method)),
        .. Values(Class)
            .Where(member => member.ValueType().Is("JoinGen", "JoinChannel"))
            .Select(member => (member.Name, WellKnownTags.Field)),
    ];

    /// <summary>The rule's parameters, and the small names that stand alone in the atoms so far.</summary>
    private IEnumerable<(string, string)> Variables()
    {
        IEnumerable<string> parameters = rule.Parameters
            .Where(parameter => !IsReply(parameter) && !parameter.Attributes("FromScopeAttribute").Any())
            .Select(parameter => parameter.Name);
        IEnumerable<string> written = Regex.Matches(before, @"(?<=[(,:]\s*)\p{Ll}\w*(?=\s*[,)}])")
            .Cast<Match>()
            .Select(match => match.Value)
            .Except(["true", "false", "null"]);
        return parameters.Union(written).Select(name => (Symbols.Escape(name), WellKnownTags.Local));
    }

    private IEnumerable<(string, string)> ParameterAtCaret()
    {
        Match open = Regex.Match(before, @"(\w+)\(([^(){}]*)$");
        int position = open.Groups[2].Value.Count(letter => letter == ',');
        return Class.GetMembers(open.Groups[1].Value)
            .OfType<IMethodSymbol>()
            .Where(channel => channel.IsChannel() && position < channel.Parameters.Length)
            .Select(channel => (Symbols.Escape(channel.Parameters[position].Name), WellKnownTags.Local));
    }

    private IEnumerable<(string, string)> Members(string[] path)
    {
        ITypeSymbol? owner = Class;
        foreach (string name in path)
        {
            owner = Values(owner).FirstOrDefault(member => member.Name == name)?.ValueType();
        }

        return Values(owner).Select(member =>
            (Symbols.Escape(member.Name), member is IPropertySymbol ? WellKnownTags.Property : WellKnownTags.Field));
    }

    private IEnumerable<ISymbol> Values(ITypeSymbol? owner)
    {
        bool isOwn = SymbolEqualityComparer.Default.Equals(owner, Class);
        IEnumerable<ISymbol> members = owner is null ? [] : owner.BaseTypes().Prepend(owner).SelectMany(type => type.GetMembers());
        return members
            .Where(member => member is { IsStatic: false, CanBeReferencedByName: true } && member.ValueType() is not null)
            .Where(member => member.DeclaredAccessibility != Accessibility.Private
                || SymbolEqualityComparer.Default.Equals(member.ContainingType, Class))
            .Where(member => !member.Locations.Any(place => place.SourceTree is { } tree && GeneratedFiles.Contains(tree)))
            .Concat(isOwn ? Class.PrimaryParameters() : []);
    }
}
