using Microsoft.CodeAnalysis;

namespace JoinGen.Model.Binding;

internal static class GeneratedFiles
{
    public const string Suffix = ".Joins.g.cs";

    /// <summary>Whether the JoinGen generator wrote this file.</summary>
    public static bool Contains(SyntaxTree tree) => tree.FilePath.EndsWith(Suffix, StringComparison.Ordinal);
}
