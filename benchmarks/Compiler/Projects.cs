using JoinGen.Analyzers;
using JoinGen.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Benchmarks;

internal static class Projects
{
    private static readonly MetadataReference[] References =
        [.. Basic.Reference.Assemblies.Net100.References.All, MetadataReference.CreateFromFile(typeof(Joins).Assembly.Location)];

    public static DiagnosticAnalyzer[] Analyzers =>
        [.. typeof(JoinAnalyzer).Assembly
            .GetTypes()
            .Where(type => type.IsDefined(typeof(DiagnosticAnalyzerAttribute), inherit: false))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!)];

    public static SyntaxTree Parse(string source, int file) =>
        CSharpSyntaxTree.ParseText("using JoinGen; using System.Threading.Tasks;\n" + source, path: $"File{file}.cs");

    public static CSharpCompilation Compile(IEnumerable<string> sources) =>
        CSharpCompilation.Create(
            "User",
            sources.Select(Parse),
            References,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));

    public static GeneratorDriver NewDriver() => CSharpGeneratorDriver.Create(new JoinGenerator());
}
