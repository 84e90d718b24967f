using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace JoinGen.Compiler.Tests.Generator;

public sealed class CachingTests
{
    private const string Buffer = """
        public partial class Buffer
        {
            [Join] public partial void Put(Item item);
            [Join] public partial Task<string> Take();
            [When("Put({ Size: > 1 } item) & Take() when item.Size < 9")] private string Pass(Item item) => item.ToString() + "!";
        }
        """;

    private const string Gate = """
        public partial class Gate
        {
            [Join] public partial void Open();
            [When("Open()")] private void Log() => Console.WriteLine("open");
        }
        """;

    private const string Payload = "public class Item { public int Size { get; } public long Twice() => Size * 2; }";

    [Theory]
    [InlineData("Size * 2", "Size + Size", "")]
    [InlineData("public class Item", "public class Other { } public class Item", "")]
    [InlineData("\"open\"", "\"opened\"", "")]
    [InlineData("\"!\"", "\"?\"", "")]
    [InlineData("> 1 }", "> 2 }", "Buffer")]
    [InlineData("[Join] public partial void Open();", "[Join] public partial void Open(); [Join] public partial void Shut();", "Gate")]
    [InlineData("public int Size { get; }", "public long Size { get; }", "Buffer")]
    public void AnEditRegeneratesOnlyTheClassesThatItChanges(string before, string after, string regenerated)
    {
        CSharpCompilation compilation = UserProject.Compile(Buffer, Gate, Payload);
        GeneratorDriver driver = UserProject.CreateDriver().RunGenerators(compilation);
        SyntaxTree edited = compilation.SyntaxTrees.Single(tree => tree.ToString().Contains(before, StringComparison.Ordinal));

        GeneratorRunResult result = driver
            .RunGenerators(compilation.ReplaceSyntaxTree(edited, UserProject.Parse(edited.ToString().Replace(before, after, StringComparison.Ordinal), edited.FilePath)))
            .GetRunResult().Results.Single();

        IncrementalStepRunReason[] reasons = [.. result.TrackedOutputSteps.Single().Value.SelectMany(step => step.Outputs).Select(output => output.Reason)];
        string[] classes = ["Buffer", "Gate"];
        Assert.Equal(classes.Select(name => name == regenerated ? IncrementalStepRunReason.Modified : IncrementalStepRunReason.Cached), reasons);
    }

    [Theory]
    [InlineData("const int Least = 1", "const int Least = 2")]
    [InlineData("const int Base = 0", "const int Base = 5")]
    [InlineData("class Heavy : Crate", "sealed class Heavy : Crate")]
    [InlineData("int Weight { get; }", "int Weight { get => 1; }")]
    [InlineData("out int weight", "out long weight")]
    [InlineData("class Unrelated", "class Line")]
    [InlineData("partial class Dock;", "partial class Dock { [When(\"Load(_)\")] private void Rest() { } }")]
    [InlineData("class Quay { }", "partial class Quay { [Join] public partial void Moor(); }")]
    public void AnEditElsewhereGivesWhatAFreshRunGives(string before, string after)
    {
        const string Dock = """
            public partial class Dock : Quay
            {
                [Join] public partial void Load(object cargo);
                [When("Load(Heavy { Weight: > Sizes.Least + 0 })")] private void Lift() { }
                [When("Load(Crate(1) and Heavy)")] private void Carry() { }
                [When("Load(Heavy) & Load(2)")] private void Push() { }
            }
            """;
        const string Rest = """
            public class Quay { }
            public partial class Dock;
            public class Unrelated;
            public static class Sizes { public const int Base = 0; public const int Least = 1 + Base; }
            public class Crate { public void Deconstruct(out int weight) => weight = 0; }
            public class Heavy : Crate { public int Weight { get; } }
            """;
        CSharpCompilation compilation = UserProject.Compile(Dock, Rest);
        var original = new UserProject(compilation);
        string edited = Rest.Replace(before, after, StringComparison.Ordinal);

        GeneratorDriver driver = original.Driver.RunGenerators(compilation.ReplaceSyntaxTree(compilation.SyntaxTrees[1], UserProject.Parse(edited, "File1.cs")));

        Assert.Equal(new UserProject(Dock, edited).GeneratedCode, string.Join("\n", driver.GetRunResult().GeneratedTrees));
        Assert.NotEqual(original.GeneratedCode, string.Join("\n", driver.GetRunResult().GeneratedTrees));
    }

    [Fact]
    public void TheCachedModelKeepsNoCompilationAlive()
    {
        GeneratorRunResult result = new UserProject(Buffer, Gate, Payload).Driver.GetRunResult().Results.Single();

        object[] reachable = [.. result.TrackedSteps["JoinClasses"].SelectMany(step => step.Outputs).SelectMany(output => Reachable(output.Value))];

        Assert.Contains("Pass", reachable);
        Assert.DoesNotContain(reachable, value => value.GetType().Namespace?.StartsWith("Microsoft.CodeAnalysis", StringComparison.Ordinal) == true);
    }

    private static IEnumerable<object> Reachable(object? value) => value switch
    {
        null => [],
        string or Enum => [value],
        Array array => array.Cast<object>().SelectMany(Reachable),
        _ when value.GetType().Namespace?.StartsWith("JoinGen", StringComparison.Ordinal) != true => [value],
        _ => value.GetType().GetFields(System.Reflection.BindingFlags.Instance | System.Reflection.BindingFlags.NonPublic).SelectMany(field => Reachable(field.GetValue(value))),
    };
}
