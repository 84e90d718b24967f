using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Durable;

/// <summary>Finds the values that System.Text.Json would refuse, or would read back with a part missing.</summary>
internal sealed class Payloads
{
    private const string Json = "System.Text.Json.Serialization";

    /// <summary>A generic type can contain ever larger instances of itself.</summary>
    private const int MostTypes = 500;

    private static readonly HashSet<string> Scalars =
        ["Guid", "DateTime", "DateTimeOffset", "DateOnly", "TimeOnly", "TimeSpan", "Uri", "Version", "Half", "Int128", "UInt128"];
    private static readonly HashSet<string> JsonValues =
        ["JsonElement", "JsonDocument", "JsonNode", "JsonObject", "JsonArray", "JsonValue"];

    // No stack: one comes back upside down.
    private static readonly HashSet<string> Containers =
    [
        "Nullable", "ValueTuple", "Tuple", "KeyValuePair", "Memory", "ReadOnlyMemory", "IEnumerable", "ICollection",
        "IList", "ISet", "IReadOnlyCollection", "IReadOnlyList",
        "List", "HashSet", "SortedSet", "Queue", "LinkedList", "Collection", "ObservableCollection", "ConcurrentQueue",
        "ImmutableArray", "ImmutableList", "ImmutableHashSet", "ImmutableSortedSet", "ImmutableQueue",
        "IImmutableList", "IImmutableSet", "IImmutableQueue",
    ];

    private static readonly HashSet<string> Dictionaries =
        [
            "IDictionary", "IReadOnlyDictionary", "Dictionary", "SortedDictionary", "SortedList", "OrderedDictionary",
            "ConcurrentDictionary", "ImmutableDictionary", "ImmutableSortedDictionary", "IImmutableDictionary",
        ];

    private readonly HashSet<ITypeSymbol> seen = new(SymbolEqualityComparer.Default);

    public static IEnumerable<Diagnostic> Check(IMethodSymbol channel)
    {
        foreach (IParameterSymbol parameter in channel.Parameters)
        {
            bool isToken = !channel.ReturnsVoid
                && parameter.Ordinal == channel.Parameters.Length - 1
                && parameter.Type.IsCancellationToken();
            if (!isToken && new Payloads().Objection(parameter.Type) is { } objection)
            {
                yield return Diagnostic.Create(
                    DurableAnalyzer.Unstorable,
                    parameter.Locations[0],
                    $"'{parameter.Name}' cannot be stored: {objection}");
            }
        }

        if (channel.Result().Value is { } reply && new Payloads().Objection(reply) is { } toReply)
        {
            yield return Diagnostic.Create(
                DurableAnalyzer.Unstorable,
                channel.Locations[0],
                $"The reply of '{channel.Name}' cannot be stored: {toReply}");
        }
    }

    private static string Show(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);

    private static bool Has(ISymbol symbol, string attribute) =>
        symbol
            .GetAttributes()
            .Any(found => found.AttributeClass is { } type && type.BaseTypes().Prepend(type).Any(kind => kind.Is(Json, attribute)));

    private static bool IsIn(ITypeSymbol type, string root) =>
        (type.ContainingNamespace?.ToDisplayString() + ".").StartsWith(root + ".", StringComparison.Ordinal);

    private static bool IsScalar(ITypeSymbol type) =>
        type.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String
            || type.TypeKind == TypeKind.Enum
            || (Scalars.Contains(type.Name) && type.Is("System", type.Name));

    private static IMethodSymbol? ConstructorOf(INamedTypeSymbol type)
    {
        IMethodSymbol[] open =
            [.. type.InstanceConstructors.Where(constructor => constructor.DeclaredAccessibility == Accessibility.Public)];
        return type.InstanceConstructors.FirstOrDefault(constructor => Has(constructor, "JsonConstructorAttribute"))
            ?? open.FirstOrDefault(constructor => constructor.Parameters.Length == 0)
            ?? (open.Length == 1 ? open[0] : null);
    }

    private static bool IsWritten(ISymbol member) =>
        member.ValueType() is not null
            && (Has(member, "JsonIncludeAttribute")
                || ((member as IPropertySymbol)?.GetMethod ?? member).DeclaredAccessibility == Accessibility.Public);

    private static bool CanBeSet(ISymbol member) => member is IFieldSymbol { IsReadOnly: false }
        || (member is IPropertySymbol { SetMethod: { } setter }
            && (setter.DeclaredAccessibility == Accessibility.Public || Has(member, "JsonIncludeAttribute")));

    private static bool SameName(ISymbol member, ISymbol other) =>
        string.Equals(member.Name.Trim('_'), other.Name.Trim('_'), StringComparison.OrdinalIgnoreCase);

    private string? Objection(ITypeSymbol type) => type switch
    {
        _
            when seen.Count > MostTypes
                || !seen.Add(type)
                || type.TypeKind == TypeKind.Error
                || IsScalar(type)
                || Has(type, "JsonConverterAttribute")
                || type.Is("JoinGen.Orleans", "JoinClient") => null,
        IArrayTypeSymbol { IsSZArray: true } array => Objection(array.ElementType),
        { SpecialType: SpecialType.System_Object } or { TypeKind: TypeKind.Dynamic } =>
            "an object would come back as bare JSON. Use its real type",
        INamedTypeSymbol known when IsIn(known, "System") => ToFrameworkType(known),
        _
            when type.TypeKind is TypeKind.Delegate or TypeKind.Array
                || type.Name is "Reply" or "JoinChannel" && type.Is("JoinGen", type.Name) => $"{Show(type)} has no stored form",
        INamedTypeSymbol named => named.GetAttributes().Where(attribute => attribute.AttributeClass.Is(Json, "JsonDerivedTypeAttribute"))
            .Select(attribute => attribute.ConstructorArguments switch
            {
                [{ Value: ITypeSymbol derived }] => $"{Show(derived)} would come back as {Show(type)}. Give its [JsonDerivedType] a name",
                [{ Value: ITypeSymbol derived }, ..] => Objection(derived),
                _ => null,
            })
            .Append(!named.IsAbstract ? ToMembers(named)
                : Has(named, "JsonDerivedTypeAttribute") ? null
                : $"nothing says which class a stored {Show(type)} has. List them with [JsonDerivedType]")
            .FirstOrDefault(objection => objection is not null),
        _ => null,
    };

    private string? ToFrameworkType(INamedTypeSymbol type) =>
        Containers.Contains(type.Name) && type.IsGenericType
            ? type.TypeArguments.Select(Objection).FirstOrDefault(objection => objection is not null)
        : Dictionaries.Contains(type.Name) && type.TypeArguments is [var key, var value]
            ? (IsScalar(key) ? Objection(value) : $"the keys of {Show(type)} must be numbers, strings, enums, dates or Guids")
        : JsonValues.Contains(type.Name) ? null
        : $"{Show(type)} has no stored form";

    private string? ToMembers(INamedTypeSymbol type)
    {
        if (type.BaseTypes().FirstOrDefault(parent => IsIn(parent, "System") && parent.SpecialType == SpecialType.None) is { } framework)
        {
            return ToFrameworkType(framework);
        }

        if (ConstructorOf(type) is not { } constructor)
        {
            return $"{Show(type)} needs one public constructor, or a [JsonConstructor]";
        }

        ISymbol[] members = [.. type
            .BaseTypes()
            .Prepend(type)
            .SelectMany(part => part.GetMembers())
            .Where(member =>
                !member.IsStatic && (!member.IsImplicitlyDeclared || member is IPropertySymbol) && !Has(member, "JsonIgnoreAttribute"))];
        ISymbol[] written = [.. members.Where(IsWritten)];
        ISymbol[] restored =
            [.. written.Where(member => CanBeSet(member) || constructor.Parameters.Any(parameter => SameName(member, parameter)))];
        ISymbol? lost = members.FirstOrDefault(member => (member is IFieldSymbol || (member is IPropertySymbol && !member.HasUserGetter()))
            && !restored.Any(kept => SameName(member, kept)));
        return constructor.Parameters.FirstOrDefault(parameter => !written.Any(member => SameName(member, parameter))) is { } unknown
            ? $"no public member of {Show(type)} has the value for its constructor's '{unknown.Name}'"
            : lost is not null
                ? $"{Show(type)}.{lost.Name} would not be read back. "
                    + "Give it a public setter or a constructor parameter, or mark it [JsonInclude] or [JsonIgnore]"
            : written
                .Select(member => Has(member, "JsonConverterAttribute") ? null : Objection(member.ValueType()!))
                .FirstOrDefault(objection => objection is not null);
    }
}
