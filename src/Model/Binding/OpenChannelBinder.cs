using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Model.Binding;

/// <summary>Reads the members of a class that hold a <c>JoinChannel</c>.</summary>
internal static class OpenChannelBinder
{
    /// <summary>
    /// Those that the class's code can name, each name once: members first, then primary constructor parameters, then inherited members.
    /// </summary>
    public static IEnumerable<ISymbol> MembersOf(INamedTypeSymbol type, Compilation compilation) => type.GetMembers()
        .Concat(type.PrimaryParameters())
        .Concat(type.BaseTypes().SelectMany(parent => parent.GetMembers()))
        .Where(member => !member.IsImplicitlyDeclared
            && member.ValueType().Is("JoinGen", "JoinChannel")
            && !member.Locations.Any(place => place.SourceTree is { } tree && GeneratedFiles.Contains(tree))
            && (member is IParameterSymbol || compilation.IsSymbolAccessibleWithin(member, type)))
        .GroupBy(member => member.Name, (_, alike) => alike.First());

    public static Channel Bind(ISymbol member, TypeNames types)
    {
        var arguments = ((INamedTypeSymbol)member.ValueType()!).TypeArguments;
        ITypeSymbol? payload = arguments.FirstOrDefault();
        IEnumerable<IFieldSymbol>? elements = payload is INamedTypeSymbol { IsTupleType: true } tuple ? tuple.TupleElements
            : payload.Is("System", "ValueTuple") ? []
            : null;
        EquatableArray<Parameter> parameters = payload is null ? []
            : elements is null ? [new Parameter("value", types.NameOf(payload))]
            : [.. elements.Select(element => new Parameter(element.Name, types.NameOf(element.Type)))];
        return new Channel(
            member.Name,
            Signature: null,
            parameters,
            Token: null,
            arguments.Length == 2 ? CallKind.AwaitsValueTask : CallKind.GoesOn,
            arguments.Length == 2 ? types.NameOf(arguments[1]) : null,
            IsStatic: false,
            IsState: false,
            Limit: null,
            Documentation: "",
            HasOtherAttributes: false)
        {
            Open = new OpenChannel(
                RuleScope.ToMember(member, types),
                payload?.ToDisplayString(TypeNames.CodeFormat),
                Spreads: elements is not null),
        };
    }
}
