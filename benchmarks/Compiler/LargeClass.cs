using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Benchmarks;

/// <summary>All the analyzers on a class of 200 rules, beside the compiler on the same project. Both count the errors.</summary>
public class LargeClass
{
    private CSharpCompilation project = null!;

    [GlobalSetup]
    public void SetUp()
    {
        IEnumerable<string> rules = Enumerable.Range(0, 200).Select(i => (i % 4) switch
        {
            0 => $"[When(\"Op({i}, _)\")] private int R{i}() => {i};",
            1 => $"[When(\"Op(> {i * 1000} and < {(i + 1) * 1000}, string s)\")] private int R{i}(string s) => s.Length;",
            2 => $"[When(\"Count(n) & Ask({i})\")] private int R{i}(int n) {{ Count(n + {i}); return n; }}",
            _ => $"[When(\"Put(k, {i}) & Get(k)\")] private int R{i}(int k) => k;",
        });
        string source = $$"""
            public sealed partial class Large
            {
                [Join] public partial int Op(int code, object argument);
                [Join(State = true)] public partial void Count(int n);
                [Join] public partial Task<int> Ask(int question);
                [Join] public partial void Put(int key, int value);
                [Join] public partial Task<int> Get(int key);
                {{string.Join("\n", rules)}}
            }
            """;
        Projects.NewDriver().RunGeneratorsAndUpdateCompilation(Projects.Compile([source]), out Compilation generated, out _);
        project = (CSharpCompilation)generated;
    }

    /// <summary>As an editor asks: for the user's file, including the compiler's own binding of it.</summary>
    [Benchmark]
    public int JoinsAnalyzers()
    {
        CSharpCompilation fresh = project.Clone();
        CompilationWithAnalyzers analysis = fresh.WithAnalyzers([.. Projects.Analyzers]);
        return analysis.GetAnalyzerSemanticDiagnosticsAsync(
            fresh.GetSemanticModel(fresh.SyntaxTrees[0]),
            null,
            CancellationToken.None).Result.Count(IsError);
    }

    [Benchmark]
    public int Compiler() => project.Clone().Emit(Stream.Null).Diagnostics.Count(IsError);

    private static bool IsError(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error || diagnostic.Id == "AD0001";
}
