using CsCheck;
using JoinGen.Compiler.Tests.Reference;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Durable;

public sealed class DurableCodeTests
{
    [Fact]
    public Task Durable()
    {
        UserProject project = DurableProject.Of("""
            namespace Shop;
            [Durable(PartitionBy = "id")]
            public sealed partial class Example
            {
                [Join] public partial void Placed(int id, string item = "lamp");
                [Join] public partial ValueTask<string> Fetch(int id);
                [When("Placed(id, item) & Fetch(id)")] private string Hand(string item) => item;
                [When("Placed(_, { Length: > 0 } item) after 15m")] private void Expire(string item) => Console.WriteLine(item);
            }
            """);

        Assert.Empty(project.CompilerDiagnostics);
        return Verify(project.Driver).UseFileName(nameof(Durable));
    }

    [Fact]
    public async Task A_client_can_call_every_shape_of_channel()
    {
        UserProject project = DurableProject.Of(
            """
            using Far;
            public static partial class Outer
            {
                [Durable(Name = "a \"quoted\" name")]
                internal sealed partial class @class
                {
                    [Join] public partial void @event(int client, string? cancellationToken, in decimal tag = 1.5m, float? Tag = 2, DayOfWeek day = DayOfWeek.Monday, Guid none = default);
                    [Join] internal partial Task<(int A, string? B)> Key(CancellationToken client);
                    [Join] public partial ValueTask Key(JoinClient<Other>? other, params int[] message);
                    [Join] private partial void Durable(int rule, int owner);
                    [Join] public static partial int Twice(int n);
                    [When("event(_, _, _, _, _, _)")] private void Rematch() => Durable(1, 2);
                    [When("Key() & Durable(rule, owner) when rule < owner")] private (int, string?) Answer(int rule) => (rule, null);
                    [When("Key(_, _)")] private void Drop() { }
                    [When("Twice(n)")] private static int Double(int n) => 2 * n;
                }

                internal static async Task<string?> Use(JoinClient<@class> client)
                {
                    await client.@event(1, client.Key, day: DayOfWeek.Friday);
                    await client.Key(null, [1, 2]);
                    return (await client.Key()).B;
                }
            }
            """,
            """
            namespace Far;
            [Durable] public partial class Other { [Join] public partial void Ping(); [When("Ping()")] private void Pong() { } }
            """);

        Assert.NotEmpty(project.Emit());
        Assert.DoesNotContain(await project.AnalyzeAsync(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Assert.DoesNotContain("Task Durable(", project.GeneratedCode);
    }

    [Fact]
    public void Random_classes_compile_as_durable_ones() => Dice.Gen(dice => Enumerable.Range(0, 16).Select(i =>
        RandomClass.Create(dice, $"Class{i}", new[] { ClassShape.Everything, ClassShape.TypeTests, ClassShape.State, ClassShape.OneAtomRules }[i % 4], RunMode.Inline)).ToArray()).Sample(
        classes =>
        {
            string[] sources = [.. classes.Select(type => CSharpText.Of(type).Replace("public sealed partial class", "[JoinGen.Orleans.Durable] public sealed partial class"))];
            var project = new UserProject(UserProject.Compile(sources).AddReferences([.. DurableProject.References, MetadataReference.CreateFromFile(typeof(Shape).Assembly.Location)]));
            Assert.DoesNotContain(project.CompilerDiagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            Assert.True(project.GeneratedCode.Split("IDurable.Description").Length > 10);
        },
        seed: new PCG(1, 11).ToString(),
        iter: 1,
        threads: 1);
}
