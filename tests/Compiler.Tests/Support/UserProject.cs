using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using JoinGen.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Compiler.Tests.Support;

/// <summary>A user's project in memory: the SDK's implicit usings, nullable checks, and the generator already run.</summary>
internal sealed class UserProject
{
    public static readonly CSharpParseOptions ParseOptions = new(LanguageVersion.CSharp14);

    public static readonly ImmutableArray<MetadataReference> References =
    [
        .. Basic.Reference.Assemblies.Net100.References.All,
        MetadataReference.CreateFromFile(typeof(Joins).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(Microsoft.Extensions.Time.Testing.FakeTimeProvider).Assembly.Location),
    ];

    public static readonly ImmutableArray<DiagnosticAnalyzer> Analyzers =
    [
        .. Assembly.Load("JoinGen.Analyzers").GetTypes()
            .Where(type => type.IsDefined(typeof(DiagnosticAnalyzerAttribute)))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!),
    ];

    private static readonly SyntaxTree ImplicitUsings = Parse(
        "global using System; global using System.Collections.Generic; global using System.Linq; global using System.Threading; global using System.Threading.Tasks; global using JoinGen;",
        "Usings.cs");

    public UserProject(params string[] sources)
        : this(Compile(sources))
    {
    }

    public UserProject(CSharpCompilation input)
    {
        Driver = CreateDriver().RunGeneratorsAndUpdateCompilation(input, out Compilation output, out ImmutableArray<Diagnostic> crashes);
        Assert.True(crashes.IsEmpty, Driver.GetRunResult().Results[0].Exception?.ToString());
        Output = output;
    }

    public GeneratorDriver Driver { get; }

    public Compilation Output { get; }

    public string GeneratedCode => string.Join("\n", Driver.GetRunResult().GeneratedTrees);

    /// <summary>The compiler's warnings and errors.</summary>
    public IEnumerable<Diagnostic> CompilerDiagnostics => Output.GetDiagnostics().Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);

    public static SyntaxTree Parse(string source, string path) => CSharpSyntaxTree.ParseText(SourceText.From(source, Encoding.UTF8), ParseOptions, path);

    public static CSharpCompilation Compile(params string[] sources) => CSharpCompilation.Create(
        "User",
        [.. sources.Select((source, i) => Parse(source, $"File{i}.cs")), ImplicitUsings],
        References,
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 10));

    public static GeneratorDriver CreateDriver() => CSharpGeneratorDriver.Create(
        [new JoinGenerator().AsSourceGenerator()],
        parseOptions: ParseOptions,
        driverOptions: new GeneratorDriverOptions(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true));

    /// <summary>What the JoinGen analyzers report, in source order. An analyzer that throws shows up as AD0001.</summary>
    public async Task<Diagnostic[]> AnalyzeAsync() =>
        [.. (await Output.WithAnalyzers(Analyzers).GetAnalyzerDiagnosticsAsync()).OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];

    /// <summary>Builds with warnings as errors.</summary>
    public byte[] Emit()
    {
        using var image = new MemoryStream();
        string[] problems =
        [
            .. Output.Emit(image).Diagnostics
                .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
                .Take(10)
                .Select(diagnostic => $"{diagnostic}\n    {diagnostic.Location.SourceTree?.GetText().Lines.GetLineFromPosition(diagnostic.Location.SourceSpan.Start).ToString().Trim()}"),
        ];
        Assert.True(problems.Length == 0, string.Join("\n", problems));
        return image.ToArray();
    }

    /// <summary>Builds and loads the project, after the assemblies that it references.</summary>
    public Assembly Load(params byte[][] references)
    {
        var context = new AssemblyLoadContext(null);
        Array.ForEach(references, image => context.LoadFromStream(new MemoryStream(image)));
        return context.LoadFromStream(new MemoryStream(Emit()));
    }

    /// <summary>Builds the project, calls its static <c>Demo.Run()</c> and returns the result, a string or a task of one.</summary>
    public async Task<string> RunAsync(params byte[][] references)
    {
        object? result = Load(references).GetType("Demo", throwOnError: true)!.GetMethod("Run")!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null);
        return result is Task<string> task ? await task.WaitAsync(TimeSpan.FromMinutes(1)) : (string)result!;
    }
}
