using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Benchmarks;

/// <summary>The generator on a project of 200 join classes: from nothing, and after one edit.</summary>
public class GeneratorEdit
{
    private const int Classes = 200;

    private CSharpCompilation project = null!;
    private GeneratorDriver driver = null!;
    private int edits;

    [GlobalSetup]
    public void SetUp() => driver = Projects.NewDriver().RunGenerators(project = NewProject());

    [Benchmark]
    public int JoinsEditAPattern() => Edit(Source(0, least: ++edits));

    [Benchmark]
    public int JoinsEditADeclaration() => Edit(Source(0, least: 0) + $"class Added{++edits} {{ }}");

    [Benchmark]
    public int ColdRun() => Files(Projects.NewDriver().RunGenerators(NewProject()));

    private static CSharpCompilation NewProject() =>
        Projects.Compile(Enumerable.Range(0, Classes).Select(number => Source(number, least: 0)));

    private static int Files(GeneratorDriver driver) => driver.GetRunResult().Results[0].GeneratedSources.Length;

    private static string Source(int number, int least) => $$"""
        public sealed record Payment{{number}}(decimal Total, bool Declined);
        public sealed partial class Checkout{{number}}
        {
            [Join] public partial void Placed(int id, string order);
            [Join] public partial void Paid(int id, Payment{{number}} payment);
            [Join] public partial ValueTask<string> Status(int id);
            [When("Placed(id, order) & Paid(id, { Total: > {{least}} })")] private void Ship(string order) { }
            [When("Placed(id, order) & Paid(id, { Declined: true })")] private void Reject(string order) { }
            [When("?Placed(id, order) & Status(id)")] private string Tell(string order) => order;
        }
        """;

    private int Edit(string source)
    {
        project = project.ReplaceSyntaxTree(project.SyntaxTrees[0], Projects.Parse(source, 0));
        return Files(driver = driver.RunGenerators(project));
    }
}
