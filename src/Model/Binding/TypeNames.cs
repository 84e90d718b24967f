using System.Collections.Concurrent;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Model.Binding;

/// <summary>Turns type symbols into the model's names and back, and compares types.</summary>
internal sealed class TypeNames(CSharpCompilation compilation)
{
    /// <summary>Ends the look into a record that contains itself.</summary>
    private const int DeepestRecord = 4;

    public static readonly SymbolDisplayFormat CodeFormat =
        SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(
            SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    private static readonly SymbolDisplayFormat IdentityFormat =
        SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.ExpandValueTuple);

    private readonly ConcurrentDictionary<ITypeSymbol, TypeName> names = new(SymbolEqualityComparer.IncludeNullability);
    private readonly ConcurrentDictionary<TypeName, ITypeSymbol> symbols = [];

    public CSharpCompilation Compilation => compilation;

    public ITypeSymbol this[TypeName name] => symbols[name];

    public static bool IsNumeric(ITypeSymbol type) =>
        type.SpecialType is (>= SpecialType.System_Char and <= SpecialType.System_Double) or SpecialType.System_IntPtr
            or SpecialType.System_UIntPtr;

    public TypeName NameOf(ITypeSymbol type)
    {
        type = WithoutDynamic(type);
        if (!names.TryGetValue(type, out TypeName? name))
        {
            name = new TypeName(
                type.ToDisplayString(CodeFormat),
                type.ToDisplayString(IdentityFormat),
                type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat),
                HasPlainEquality(type),
                IsPrimitive(type.Unwrapped()))
            {
                IsValue = IsValue(type.Unwrapped(), depth: 0),
            };
            symbols[name] = type;
            names[type] = name;
        }

        return name;
    }

    /// <summary>Matching must not go through the run-time binder.</summary>
    public ITypeSymbol WithoutDynamic(ITypeSymbol type) =>
        type.TypeKind == TypeKind.Dynamic ? compilation.ObjectType.WithNullableAnnotation(type.NullableAnnotation) : type;

    public bool AreSame(ITypeSymbol left, ITypeSymbol right) => compilation.ClassifyConversion(left, right).IsIdentity;

    /// <summary>Whether a value converts without a cast and without user code. A type that did not resolve converts to anything.</summary>
    public bool Converts(ITypeSymbol from, ITypeSymbol to) =>
        from.TypeKind == TypeKind.Error || to.TypeKind == TypeKind.Error
        || compilation.ClassifyConversion(WithoutDynamic(from), to) is { IsImplicit: true, IsUserDefined: false };

    /// <summary>Whether C# lets a value of one type be tested for the other.</summary>
    public bool CanTest(ITypeSymbol input, ITypeSymbol tested)
    {
        Conversion conversion = compilation.ClassifyConversion(input.Unwrapped(), tested);
        return conversion.IsIdentity
            || conversion.IsReference
            || conversion.IsBoxing
            || conversion.IsUnboxing
            || IsOpen(input)
            || IsOpen(tested)
            || input.TypeKind == TypeKind.Error || tested.TypeKind == TypeKind.Error;
    }

    private static bool IsOpen(ITypeSymbol type) => type switch
    {
        ITypeParameterSymbol => true,
        IArrayTypeSymbol array => IsOpen(array.ElementType),
        INamedTypeSymbol named => named.TypeArguments.Any(IsOpen) || (named.ContainingType is { } outer && IsOpen(outer)),
        _ => false,
    };

    private static bool IsPrimitive(ITypeSymbol type) =>
        IsNumeric(type) || type.TypeKind == TypeKind.Enum || type.SpecialType is SpecialType.System_Boolean or SpecialType.System_String;

    /// <summary>A tuple's <c>==</c> is that of its parts, which differs from <c>Equals</c> for NaN.</summary>
    private static bool IsValue(ITypeSymbol type, int depth) => !type.IsTupleType && (HasPlainEquality(type) || IsPlainRecord(type, depth));

    /// <summary>A sealed record of this project, with the compiler's own equality over values that cannot change.</summary>
    private static bool IsPlainRecord(ITypeSymbol type, int depth) =>
        depth < DeepestRecord
        && type is { IsRecord: true, IsSealed: true, BaseType.IsRecord: false, DeclaringSyntaxReferences.Length: > 0 }
        && type.GetMembers().All(member => member switch
        {
            { IsStatic: true } => true,
            IFieldSymbol field => (field.IsReadOnly || type.IsValueType) && IsValue(field.Type.Unwrapped(), depth + 1),
            IEventSymbol => false,
            _ => member.IsImplicitlyDeclared || member.Name is not (nameof(Equals) or nameof(GetHashCode)),
        });

    private static bool HasPlainEquality(ITypeSymbol type) => type.Unwrapped() switch
    {
        var plain when IsPrimitive(plain) => true,
        INamedTypeSymbol { IsTupleType: true } tuple => tuple.TupleElements.All(element => HasPlainEquality(element.Type)),
        { Name: "Guid" or "DateTime" or "DateTimeOffset" or "DateOnly" or "TimeOnly" or "TimeSpan" } known =>
            known.Is("System", known.Name),
        _ => false,
    };
}
