using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Model.Binding;

/// <summary>Knows a parameter that was meant to collect a group, and has another type than the one that does.</summary>
internal static class GroupParameters
{
    /// <summary>The type of the items, if the parameter is some other collection of the group's values.</summary>
    public static ITypeSymbol? ItemMeant(IParameterSymbol parameter, ITypeSymbol value, TypeNames types)
    {
        IEnumerable<INamedTypeSymbol> kinds = parameter.Type is INamedTypeSymbol named
            ? parameter.Type.AllInterfaces.Add(named)
            : parameter.Type.AllInterfaces;
        ITypeSymbol? item = kinds.FirstOrDefault(kind =>
            kind.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)?.TypeArguments[0];
        bool isMeant = item is not null
            && parameter.Type.ListItem() is null
            && types.Converts(value, item)
            && !types.Converts(value, parameter.Type);
        return isMeant ? item : null;
    }

    public static string Advice(IParameterSymbol parameter, ITypeSymbol item, TypeNames types) =>
        $"'{parameter.Name}' does not collect the group, since only an IReadOnlyList does. "
        + $"To collect, make it 'IReadOnlyList<{types.NameOf(item).Display}>'";

    public static SuggestedEdit? Retype(IParameterSymbol parameter, ITypeSymbol item, SemanticModel model)
    {
        if (parameter.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is not ParameterSyntax { Type: { } written }
            || written.SyntaxTree != model.SyntaxTree)
        {
            return null;
        }

        INamedTypeSymbol list = model.Compilation
            .GetSpecialType(SpecialType.System_Collections_Generic_IReadOnlyList_T)
            .Construct([item], [item.NullableAnnotation]);
        string name = list.ToMinimalDisplayString(model, written.SpanStart);
        return new SuggestedEdit($"Change the type to '{name}'", new TextChange(written.Span, name));
    }
}
