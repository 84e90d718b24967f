using System.Globalization;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Model.Binding;

/// <summary>Reads where a class is declared, and which names are spoken for there.</summary>
internal static class ShellBinder
{
    private const int LongestFileName = 120;

    private static readonly SymbolDisplayFormat DeclarationFormat = new(
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers);

    public static ClassShell Bind(INamedTypeSymbol type, CSharpCompilation compilation, IEnumerable<IMethodSymbol> channels)
    {
        INamedTypeSymbol[] nesting = [.. Nesting(type).Reverse()];
        IEnumerable<string> memberNames = type.MemberNames.Concat(type.GetTypeMembers().Select(nested => nested.Name))
            .Concat(type.PrimaryParameters().Concat(channels.SelectMany(channel => channel.Parameters)).Select(parameter => parameter.Name))
            .Concat(nesting.Select(outer => outer.Name))
            .Where(name => name.StartsWith("__", StringComparison.Ordinal));
        return new ClassShell(
            type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString(),
            [.. nesting.Select(outer => $"partial {Keyword(outer)} {outer.ToDisplayString(DeclarationFormat)}")],
            type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat),
            type.Name,
            FileName(type, nesting),
            type.IsSealed,
            [.. memberNames
                .Concat(nesting.SelectMany(outer => outer.TypeParameters).Select(parameter => parameter.Name))
                .Distinct()
                .OrderBy(name => name, StringComparer.Ordinal)],
            HidesRuntime(type, compilation));
    }

    public static IEnumerable<INamedTypeSymbol> Nesting(INamedTypeSymbol type) =>
        type.ContainingType is null ? [type] : Nesting(type.ContainingType).Prepend(type);

    /// <summary>The types that generated code may name.</summary>
    public static IEnumerable<INamedTypeSymbol> RuntimeTypes(Compilation compilation) =>
        compilation.GetTypeByMetadataName("JoinGen.CompilerServices.JoinCore")?.ContainingNamespace
            .GetTypeMembers()
            .Where(type => type.DeclaredAccessibility == Accessibility.Public)
            ?? [];

    private static string Keyword(INamedTypeSymbol type) => type switch
    {
        { TypeKind: TypeKind.Interface } => "interface",
        { IsRecord: true, IsValueType: true } => "record struct",
        { IsRecord: true } => "record",
        { IsValueType: true } => "struct",
        _ => "class",
    };

    /// <summary>The compiler compares file names without case, so a hash tells apart those that differ only in it.</summary>
    private static string FileName(INamedTypeSymbol type, INamedTypeSymbol[] nesting)
    {
        string space = type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString() + ".";
        string name = space + string.Join(".", nesting.Select(outer => outer.MetadataName));
        uint hash = name.Aggregate(2166136261, (sum, letter) => unchecked((sum ^ letter) * 16777619));
        string readable = string.Concat(
            name.Skip(name.Length - LongestFileName).Select(letter => char.IsLetterOrDigit(letter) || letter == '.' ? letter : '_'));
        return $"{readable}.{hash.ToString("x8", CultureInfo.InvariantCulture)}";
    }

    private static bool HidesRuntime(INamedTypeSymbol type, CSharpCompilation compilation)
    {
        var declaration = (TypeDeclarationSyntax)type.DeclaringSyntaxReferences[0].GetSyntax();
        SemanticModel model = compilation.GetSemanticModel(declaration.SyntaxTree);
        return declaration.OpenBraceToken.Span.IsEmpty || RuntimeTypes(compilation).Any(ours =>
            model
                .LookupSymbols(declaration.OpenBraceToken.Span.End, name: ours.Name)
                .Any(found => !SymbolEqualityComparer.Default.Equals(found.ContainingNamespace, ours.ContainingNamespace)));
    }
}
