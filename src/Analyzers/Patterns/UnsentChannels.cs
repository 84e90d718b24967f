using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Analyzers.Patterns;

/// <summary>Finds private channels that never get a first message. It goes by names alone, so any mention counts as a send.</summary>
internal static class UnsentChannels
{
    public static HashSet<int> Find(BoundClass bound)
    {
        int[] hidden = [.. Enumerable.Range(0, bound.Channels.Count).Where(channel =>
            bound.Channels[channel].DeclaredAccessibility == Accessibility.Private)];
        if (hidden.Length == 0)
        {
            return [];
        }

        ILookup<string, SimpleNameSyntax> mentions = bound.Symbol.DeclaringSyntaxReferences
            .Where(part => !GeneratedFiles.Contains(part.SyntaxTree))
            .SelectMany(part => part.GetSyntax().DescendantNodes(node => node is not AttributeListSyntax).OfType<SimpleNameSyntax>())
            .ToLookup(name => name.Identifier.ValueText);
        return [.. hidden.Where(channel => mentions[bound.Channels[channel].Name].All(mention => IsInRuleThatNeeds(channel, mention)))];

        bool IsInRuleThatNeeds(int channel, SyntaxNode mention)
        {
            MethodDeclarationSyntax? method = mention.FirstAncestorOrSelf<MethodDeclarationSyntax>();
            BoundRule[] rules = [.. bound.Rules.Where(rule => rule.Attribute.Parent!.Parent == method)];
            return rules.Length > 0
                && rules.All(rule => rule.Method.DeclaredAccessibility == Accessibility.Private && !mentions.Contains(rule.Method.Name)
                && rule.Model.Atoms.Any(atom => atom.Channel == channel && atom.IsRequired));
        }
    }
}
