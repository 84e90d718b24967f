using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>The well-known types whose contents change, and which two threads must not use at once.</summary>
internal static class MutableTypes
{
    private static readonly string[] Changers =
    [
        "Add", "Append", "Clear", "Dequeue", "Enqueue", "ExceptWith", "Insert", "IntersectWith", "Next", "Pop",
        "Push", "Remove", "Replace", "Reverse",
        "Sort", "TryAdd", "TryDequeue", "TryPop", "UnionWith",
    ];

    public static bool Contains(ITypeSymbol? type) =>
        (type is { TypeKind: TypeKind.Class, IsAbstract: false }
            && type.ContainingNamespace?.ToDisplayString() == "System.Collections.Generic")
        || type.Is("System.Text", "StringBuilder");

    /// <summary>Whether its contents can change, safely or not.</summary>
    public static bool IsCollection(ITypeSymbol? type) =>
        Contains(type) || type?.ContainingNamespace?.ToDisplayString() == "System.Collections.Concurrent";

    /// <summary>Whether this mention of such a value is one that changes its contents.</summary>
    public static bool IsChangedThrough(IOperation value) => Contains(value.Type) && IsChange(value);

    public static bool IsChange(IOperation value) => value.Parent switch
    {
        IInvocationOperation call =>
            call.Instance == value && Changers.Any(verb => call.TargetMethod.Name.StartsWith(verb, StringComparison.Ordinal)),
        IPropertyReferenceOperation property => property.Instance == value && property.Writer() is not null,
        _ => false,
    };
}
