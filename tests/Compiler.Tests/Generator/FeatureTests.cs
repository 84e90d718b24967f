using System.Runtime.CompilerServices;
using JoinGen.Compiler.Tests.Support;

namespace JoinGen.Compiler.Tests.Generator;

/// <summary>For each feature, the generated code is compiled, run, and compared with its snapshot.</summary>
public sealed partial class FeatureTests
{
    [Fact]
    public Task TwoAtoms() => Check(
        """
        [Join] public partial void Put(int item);
        [Join] public partial ValueTask<int> Take(CancellationToken cancellationToken = default);
        [When("Put(item) & Take()")] private int Pass(int item) => item;
        """,
        "x.Put(1); x.Put(2); Log(await x.Take());",
        "1 | Put(2)");

    [Fact]
    public Task ClaimAndBorrowing() => Check(
        """
        [Join] public partial void Job(int key);
        [Join(Limit = 1, FullMode = JoinFullMode.Wait)] public partial ValueTask Slot();
        [Join(State = true, Key = nameof(key))] private partial void Busy(int key);
        [When("Job(key) & !Busy(key) & using Slot()", Inline = true)] private void Run(int key) => Log(key);
        """,
        "x.Job(1); x.Job(2); await x.Slot();",
        "1, 2 | Slot()");

    [Fact]
    public Task SharedVariableAndBestMatch() => Check(
        """
        public sealed record Payment(bool Declined);
        [Join] public partial void Placed(int id, string order);
        [Join] public partial void Paid(int id, Payment payment);
        [When("Placed(id, order) & Paid(id, _)", Inline = true)] private void Ship(string order) => Log("ship " + order);
        [When("Placed(id, order) & Paid(id, { Declined: true })", Inline = true)] private void Reject(string order) => Log("reject " + order);
        """,
        """x.Placed(1, "a"); x.Paid(2, new(true)); x.Placed(3, "c"); x.Placed(2, "b"); x.Paid(1, new(false));""",
        "reject b, ship a | Placed(3, \"c\")");

    [Fact]
    public Task RepeatedChannel() => Check(
        """
        [Join] public partial void Fork(int place);
        [Join] public partial Task Grab(int left, int right);
        [When("Grab(l, r) & Fork(l) & Fork(r)", Inline = true)] private void Take(int l) => Log(l);
        """,
        "x.Fork(0); x.Fork(2); Task a = x.Grab(1, 2), b = x.Grab(0, 1); x.Fork(1); x.Fork(1); x.Fork(7); await a; await b;",
        "0, 1 | Fork(7)");

    [Fact]
    public Task CSharpPatterns() => Check(
        """
        [Join] public partial string Read(object? value);
        [When("Read(0)")] private string Zero() => "zero";
        [When("Read(> 9 and n)")] private string Large(int n) => $"large {n}";
        [When("Read(string[] and [\"go\", way])")] private string Go(string way) => $"go {way}";
        [When("Read(string { Length: 1 or 2 } s)")] private string Short(string s) => $"short {s}";
        [When("Read(_)")] private string Other() => "other";
        """,
        """foreach (var value in new object?[] { 0, 12, new[] { "go", "up" }, "ab", "abc", null }) Log(x.Read(value));""",
        "zero, large 12, go up, short ab, other, other | ");

    [Fact]
    public Task StateChannel() => Check(
        """
        [Join(State = true)] public partial void Count(int n);
        [Join] public partial int Add(int amount);
        [When("Count(n) & Add(amount)")] private int OnAdd(int n, int amount) { ArgumentOutOfRangeException.ThrowIfNegative(amount); Count(n + amount); return n; }
        """,
        "x.Count(1); Log(x.Add(2)); try { x.Add(-1); } catch (ArgumentException) { Log(\"refused\"); } Log(x.Add(4));",
        "1, refused, 3 | Count(7)");

    [Fact]
    public Task TokensAreCounted() => Check(
        """
        [Join] public partial void Free();
        [Join] public partial ValueTask Acquire();
        [When("Free() & Acquire()")] private void Grant() { }
        """,
        "x.Free(); x.Free(); x.Free(); await x.Acquire();",
        " | Free(), Free()");

    [Fact]
    public Task Guard() => Check(
        """
        [Join] public partial void Bid(decimal price);
        [Join] public partial void Ask(decimal price);
        [When("Bid(b) & Ask(a) when Math.Round(b) >= a", Inline = true)] private void Trade(decimal b, decimal a) => Log($"{b} for {a}");
        """,
        "x.Ask(9); x.Ask(5); x.Ask(4); x.Bid(6);",
        "6 for 5 | Ask(9), Ask(4)");

    [Fact]
    public Task ThisMember() => Check(
        """
        private readonly string region = "north";
        [Join] public partial void Job(string region, int number);
        [When("Job(this.region, number)", Inline = true)] private void Work(int number) => Log(number);
        """,
        """x.Job("south", 1); x.Job("north", 2);""",
        "2 | Job(\"south\", 1)");

    [Fact]
    public Task ExplicitReply() => Check(
        """
        [Join] public partial Task<string> Swap(string mine);
        [When("Swap(a) -> first & Swap(b)")] private string Exchange(string a, string b, Reply<string> first) { first.Return(b); return a; }
        """,
        """Task<string> left = x.Swap("a"); Log(await x.Swap("b")); Log(await left);""",
        "a, b | ");

    [Fact]
    public Task NameOf() => Check(
        """
        [Join] public partial void Put(int item, string note);
        [Join] public partial Task<long> Take();
        [When(nameof(Put), nameof(Take))] private async Task<int> Pass(int item, CancellationToken closing) { await Task.Yield(); return item; }
        """,
        """Task<long> taken = x.Take(); x.Put(3, "three"); Log(await taken);""",
        "3 | ");

    [Fact]
    public Task Multimethod() => Check(
        """
        public class Shape; public class Circle : Shape; public sealed class Ring : Circle;
        [Join] public partial void Unused();
        [Join] public static partial string Hit(object a, object b);
        [When("Hit(Shape, Shape)")] private static string Shapes() => "shapes";
        [When("Hit(Circle c, Shape)")] private static string Round(Circle c) => c.GetType().Name;
        [When("Hit(_, _)")] private static string Miss() => "miss";
        """,
        "Log(Example.Hit(new Example.Ring(), new Example.Shape())); Log(Example.Hit(new Example.Shape(), new Example.Ring())); Log(Example.Hit(1, 2));",
        "Ring, shapes, miss | ");

    [Fact]
    public Task NearerTypesChooseAmongMessages() => Check(
        """
        public class Shape; public class Circle : Shape;
        [Join] public partial void Draw(object thing);
        [Join] public partial string Next();
        [When("Draw(shape) & Next()")] private string Name(Shape shape) => shape.GetType().Name;
        """,
        "x.Draw(new Example.Circle()); x.Draw(1); x.Draw(new Example.Shape()); Log(x.Next()); Log(x.Next());",
        "Shape, Circle | Draw(1)");

    /// <param name="members">The body of the class.</param>
    /// <param name="calls">Statements over <c>x</c>, an instance of it, and <c>Clock</c>.</param>
    /// <param name="expected">What was logged, then what is left pending.</param>
    private static async Task Check(string members, string calls, string expected, [CallerMemberName] string name = "")
    {
        var project = new UserProject(
            $$"""
            using static Demo;
            namespace Shop;
            public sealed partial class Example
            {
            {{members}}
            }
            """,
            $$"""
            using Shop;
            public static class Demo
            {
                private static readonly List<object> Lines = [];
                public static readonly Microsoft.Extensions.Time.Testing.FakeTimeProvider Clock = new();
                public static void Log(object line) => Lines.Add(line);
                public static async Task<string> Run()
                {
                    var x = new Example();
                    {{calls}}
                    await Joins.Of(x).WhenIdleAsync();
                    return $"{string.Join(", ", Lines)} | {string.Join(", ", Joins.Of(x).Pending())}";
                }
            }
            """);

        Assert.DoesNotContain(await project.AnalyzeAsync(), diagnostic => diagnostic.Id.StartsWith("JG1", StringComparison.Ordinal));
        Assert.Equal(expected, await project.RunAsync());
        await Verify(project.Driver).UseFileName(name);
    }
}
