using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Compiler.Tests.Analyzers.Flow;

public sealed class EditorTests
{
    private const string Wrong = """
        public partial class C
        {
            private int count;
            public C() => S();
            public int Max { get; set; }
            [Join] public partial void A();
            [Join] public partial void B(int n);
            [Join] public partial Task Ask();
            [Join(State = true)] private partial void S();
            [When("A()")] private void Spin() { count++; A(); }
            [When("Ask() -> r & S()")] private void Drop(Reply r) { }
            [When("B(n) & S() when n < Max")] private async Task Stall() { try { await Ask(); } finally { Back(); } void Back() => S(); }
        }
        """;

    private static readonly string[] All = ["JG2004", "JG2005", "JG2006", "JG2007", "JG2008", "JG2010", "JG2011"];

    public static TheoryData<string> Ids => [.. All];

    [Fact]
    public async Task Each_id_shows_when_one_open_file_is_analysed()
    {
        Compilation compilation = new UserProject(Wrong).Output;

        Assert.Equal(All, IdsOf(await compilation.WithAnalyzers(UserProject.Analyzers)
            .GetAnalyzerSemanticDiagnosticsAsync(compilation.GetSemanticModel(compilation.SyntaxTrees.First()), null, CancellationToken.None)));
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public async Task A_pragma_silences_an_id(string id) =>
        Assert.Equal(All.Except([id]), IdsOf(await new UserProject($"#pragma warning disable {id}\n{Wrong}").AnalyzeAsync()));

    [Theory]
    [MemberData(nameof(Ids))]
    public async Task An_editorconfig_silences_an_id(string id)
    {
        CSharpCompilation input = UserProject.Compile(Wrong);
        var project = new UserProject(input.WithOptions(input.Options.WithSyntaxTreeOptionsProvider(new Silenced(id))));

        Assert.Equal(All.Except([id]), IdsOf(await project.AnalyzeAsync()));
    }

    [Fact]
    public async Task Half_typed_code_breaks_nothing()
    {
        for (int length = Wrong.IndexOf("count++", StringComparison.Ordinal); length < Wrong.Length; length += 7)
        {
            Assert.DoesNotContain(await new UserProject(Wrong[..length]).AnalyzeAsync(), diagnostic => diagnostic.Id == "AD0001");
        }
    }

    private static IEnumerable<string> IdsOf(IEnumerable<Diagnostic> diagnostics) => diagnostics.Select(diagnostic => diagnostic.Id).Order(StringComparer.Ordinal);

    /// <summary>What the compiler makes of <c>dotnet_diagnostic.ID.severity = none</c>.</summary>
    private sealed class Silenced(string id) : SyntaxTreeOptionsProvider
    {
        public override GeneratedKind IsGenerated(SyntaxTree tree, CancellationToken cancellationToken) => GeneratedKind.Unknown;

        public override bool TryGetDiagnosticValue(SyntaxTree tree, string diagnosticId, CancellationToken cancellationToken, out ReportDiagnostic severity)
        {
            severity = ReportDiagnostic.Suppress;
            return diagnosticId == id;
        }

        public override bool TryGetGlobalDiagnosticValue(string diagnosticId, CancellationToken cancellationToken, out ReportDiagnostic severity)
        {
            severity = ReportDiagnostic.Default;
            return false;
        }
    }
}
