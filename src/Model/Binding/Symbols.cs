using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>Small questions about symbols.</summary>
internal static class Symbols
{
    public const string JoinAttribute = "JoinAttribute";
    public const string WhenAttribute = "WhenAttribute";

    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    /// <summary>
    /// In a Debug build the generated code must not depend on bodies, so that every breakpoint is hit and hot reload can change any rule.
    /// </summary>
    public static bool MayReadBodies(this Compilation compilation) => compilation.Options.OptimizationLevel == OptimizationLevel.Release;

    public static bool IsReply(this ITypeSymbol? type) => type.Is("JoinGen", "Reply");

    public static bool Is(this ITypeSymbol? type, string containingNamespace, string name) =>
        type?.Name == name && type.ContainingType is null && type.ContainingNamespace?.ToDisplayString() == containingNamespace;

    public static bool IsCancellationToken(this ITypeSymbol type) => type.Is("System.Threading", "CancellationToken");

    public static IEnumerable<AttributeData> Attributes(this ISymbol symbol, string name) =>
        symbol.GetAttributes().Where(attribute => attribute.AttributeClass.Is("JoinGen", name));

    public static bool IsChannel(this ISymbol symbol) => symbol is IMethodSymbol && symbol.Attributes(JoinAttribute).Any();

    public static bool IsRule(this ISymbol symbol) => symbol is IMethodSymbol && symbol.Attributes(WhenAttribute).Any();

    public static object? Argument(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value is
        {
            Kind: TypedConstantKind.Primitive
            or TypedConstantKind.Enum
        } constant
            ? constant.Value
            : null;

    /// <summary>The type inside a <c>Nullable</c>, or the type itself.</summary>
    public static ITypeSymbol Unwrapped(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type;

    /// <summary>The <c>T</c> of an <c>IReadOnlyList</c>.</summary>
    public static ITypeSymbol? ListItem(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Collections_Generic_IReadOnlyList_T } list
            ? list.TypeArguments[0]
            : null;

    /// <summary>Splits a return type into how the value comes, and its type if there is one.</summary>
    public static (ResultKind Kind, ITypeSymbol? Value) Result(this IMethodSymbol method)
    {
        ITypeSymbol type = method.ReturnType;
        ResultKind kind = type.Is("System.Threading.Tasks", "Task") ? ResultKind.Task
            : type.Is("System.Threading.Tasks", "ValueTask") ? ResultKind.ValueTask
            : ResultKind.Immediate;
        return (kind,
            kind != ResultKind.Immediate ? ((INamedTypeSymbol)type).TypeArguments.FirstOrDefault() : method.ReturnsVoid ? null : type);
    }

    /// <summary>Whether a value of this type can be kept in a message.</summary>
    public static bool CanBeStored(this ITypeSymbol type) =>
        !type.IsRefLikeType
            && type.TypeKind is not (TypeKind.Pointer or TypeKind.FunctionPointer)
            && type is not ITypeParameterSymbol { AllowsRefLikeType: true };

    public static IEnumerable<INamedTypeSymbol> BaseTypes(this ITypeSymbol type)
    {
        for (INamedTypeSymbol? parent = type.BaseType; parent is not null; parent = parent.BaseType)
        {
            yield return parent;
        }
    }

    /// <summary>Files in ordinal order of their paths, then from top to bottom.</summary>
    public static IEnumerable<IMethodSymbol> MethodsInDeclarationOrder(this INamedTypeSymbol type) => type.GetMembers()
        .OfType<IMethodSymbol>()
        .Where(method => !method.IsImplicitlyDeclared && method.Locations.Length > 0)
        .OrderBy(method => method.Locations[0].SourceTree?.FilePath, StringComparer.Ordinal)
        .ThenBy(method => method.Locations[0].SourceSpan.Start);

    public static IEnumerable<IParameterSymbol> PrimaryParameters(this INamedTypeSymbol type) => type.InstanceConstructors
        .Where(constructor => constructor.DeclaringSyntaxReferences.Any(reference => reference.GetSyntax() is TypeDeclarationSyntax))
        .SelectMany(constructor => constructor.Parameters);

    /// <summary>The type of a field, a property that can be read, or a parameter.</summary>
    public static ITypeSymbol? ValueType(this ISymbol symbol) => symbol switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol { GetMethod: not null, IsIndexer: false } property => property.Type,
        IParameterSymbol parameter => parameter.Type,
        _ => null,
    };

    /// <summary>
    /// Whether reading it can run code of the user's: any getter but an automatic one, or the length of an array or a string.
    /// </summary>
    public static bool HasUserGetter(this ISymbol symbol)
    {
        if (symbol is not IPropertySymbol property)
        {
            return false;
        }

        bool isBuiltIn = property.ContainingType.SpecialType is SpecialType.System_String or SpecialType.System_Array
            && property.Name == "Length";
        bool isAutomatic = !property.IsVirtual
            && !property.IsOverride
            && property.OriginalDefinition.DeclaringSyntaxReferences is [var reference]
            && reference.GetSyntax() switch
            {
                ParameterSyntax => true,
                PropertyDeclarationSyntax { AccessorList.Accessors: var accessors } => !property.IsAbstract
                    && !property.IsPartialDefinition
                    && !property.IsExtern
                    && accessors.Any(accessor =>
                        accessor.IsKind(SyntaxKind.GetAccessorDeclaration) && accessor.Body is null && accessor.ExpressionBody is null),
                _ => false,
            };
        return !isBuiltIn && !isAutomatic;
    }
}
