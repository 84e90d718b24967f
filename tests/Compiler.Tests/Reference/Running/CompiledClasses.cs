using System.Reflection;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Xunit.Sdk;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Prints classes, and builds them with the analyzers and the generator.</summary>
internal static class CompiledClasses
{
    // Shared, so that the references are bound once.
    private static readonly CSharpCompilation Empty = CreateEmpty();

    public static CSharpCompilation Source(params JoinClass[] classes) =>
        Empty.AddSyntaxTrees(classes.Select(type => UserProject.Parse(CSharpText.Of(type), $"{type.Name}.cs")));

    public static CSharpCompilation Source(string[] texts) => Empty.AddSyntaxTrees(texts.Select((text, i) => UserProject.Parse(text, $"Class{i}.cs")));

    public static async Task<Assembly> LoadAsync(params JoinClass[] classes)
    {
        CSharpCompilation input = Source(classes);
        try
        {
            // Given the generated code too, the analyzers' driver would compile it a second time.
            IEnumerable<Diagnostic> diagnostics = await input.WithAnalyzers(UserProject.Analyzers).GetAnalyzerDiagnosticsAsync();

            // Random rules are often unreachable or ambiguous: only errors count.
            Diagnostic[] errors = [.. diagnostics.Where(diagnostic => diagnostic.Id.StartsWith("JG1", StringComparison.Ordinal))];
            Assert.True(errors.Length == 0, string.Join("\n", errors.Take(10)));
            return new UserProject(input).Load();
        }
        catch (XunitException refusal)
        {
            IEnumerable<JoinClass> named = classes.Where(type => refusal.Message.Contains(type.Name, StringComparison.Ordinal));
            throw FailException.ForFailure(string.Join("\n\n", [refusal.Message, .. named.Take(3).Select(CSharpText.Of)]));
        }
    }

    private static CSharpCompilation CreateEmpty()
    {
        CSharpCompilation empty = UserProject.Compile().AddReferences(MetadataReference.CreateFromFile(typeof(Shape).Assembly.Location));

        // Tests run in parallel already.
        return empty.WithOptions(empty.Options.WithConcurrentBuild(false));
    }
}
