using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>
/// A model together with the symbols and places that it came from.
/// The lists parallel those of the model, whose open channels come last and have no method.
/// </summary>
internal sealed record BoundClass(
    INamedTypeSymbol Symbol,
    JoinClass Model,
    IReadOnlyList<IMethodSymbol> Channels,
    IReadOnlyList<BoundRule> Rules,
    IReadOnlyList<Problem> Problems,
    TypeNames Types)
{
    public bool NamesOpenChannel(BoundRule rule) => rule.Model.Atoms.Any(atom => Model.Channels[atom.Channel].Open is not null);
}

internal sealed record BoundRule(
    Rule Model,
    IMethodSymbol Method,
    AttributeSyntax Attribute,
    PatternSource Source,
    ParsedPattern Syntax,
    IReadOnlyList<MemberUse> Members);

/// <summary>A <c>this.member</c> in an atom.</summary>
internal sealed record MemberUse(ISymbol Symbol, Location Location);
