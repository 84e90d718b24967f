using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Support;

internal static class Assemblies
{
    /// <summary>Some of the assemblies that the tests run with, whether they come from a package or from a shared framework.</summary>
    public static MetadataReference[] StartingWith(params string[] prefixes) =>
    [
        .. from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
           where prefixes.Any(prefix => Path.GetFileName(path).StartsWith(prefix, StringComparison.Ordinal))
           select MetadataReference.CreateFromFile(path),
    ];
}
