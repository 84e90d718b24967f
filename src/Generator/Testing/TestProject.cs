using Microsoft.CodeAnalysis;

namespace JoinGen.Generator.Testing;

/// <summary>What the generators for projects that use JoinGen.Testing share.</summary>
internal static class TestProject
{
    public const string InterceptorsNamespace = "JoinGen.Testing.Interceptors";

    /// <summary>The package's build targets switch its interceptors on.</summary>
    public static bool Contains(SyntaxNode node) =>
        node.SyntaxTree.Options.Features.TryGetValue("InterceptorsNamespaces", out string? namespaces)
        && namespaces.Split(';').Contains(InterceptorsNamespace);

    public static string NameOf(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
}
