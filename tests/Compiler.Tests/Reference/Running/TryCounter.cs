using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Builds classes so that their generated code counts the candidates that it tries, in the field <c>Tally.Tries</c>.</summary>
internal static partial class TryCounter
{
    /// <summary>The start of each search for a trigger, and of each turn of a loop that chooses a message or a key.</summary>
    [GeneratedRegex(@"(void Search\(int search, int subject\)|for \(int \w+(Slot|Place|First|Node) = .*)\s*\{")]
    private static partial Regex Try { get; }

    public static Assembly Load(CSharpCompilation source)
    {
        Compilation plain = new UserProject(source).Output;
        Compilation counting = plain.RemoveAllSyntaxTrees()
            .AddSyntaxTrees(plain.SyntaxTrees.Select(tree => UserProject.Parse(Try.Replace(tree.ToString(), "$0 global::System.Threading.Interlocked.Increment(ref global::Tally.Tries);"), tree.FilePath)))
            .AddSyntaxTrees(UserProject.Parse("public static class Tally { public static long Tries; }", "Tally.cs"));
        using var image = new MemoryStream();
        Assert.Empty(counting.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Select(error => $"{error}"));
        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }
}
