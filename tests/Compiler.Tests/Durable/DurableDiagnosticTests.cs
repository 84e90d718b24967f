using System.Globalization;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Durable;

public sealed class DurableDiagnosticTests
{
    private const string Types = """
        public record Plain(int A, string? B, List<Plain> More) { public int Twice => 2 * A; }
        public class Settable { public int A { get; set; } public DateTime B; [JsonInclude] public int C { get; private set; } [JsonIgnore] public Action? D { get; } }
        public class Backed { private int size; public int Size { get => size; set => size = value; } }
        public struct Point { public int X, Y; }
        [JsonDerivedType(typeof(Named), "named")] public abstract record Listed;
        public record Named(Uri Link) : Listed;
        [JsonDerivedType(typeof(Nameless))] public abstract record HalfListed;
        public record Nameless : HalfListed;
        public interface IUnlisted;
        public class GetOnly { public int A { get; } = 1; }
        public class Hidden { private int a; public void Add() => a++; }
        public class TwoWays { public TwoWays(int a) { } public TwoWays(string b) { } }
        public class Unmatched(int seed) { public int A { get; set; } = seed; }
        public readonly record struct Made(int A);
        public record Deep(List<Dictionary<string, Func<int>>> Parts);
        public record Growing<T>(T Value, Growing<List<T>>? Next);
        """;

    private const string Keyed = """
        [Join] public partial void A(int id, int x);
        [Join] public partial void B(int y, int id);

        """;

    [Theory]
    [InlineData("(int, string?, decimal?, Guid, DayOfWeek, byte[], TimeSpan)", null)]
    [InlineData("IReadOnlyDictionary<int, System.Collections.Immutable.ImmutableArray<Plain>>", null)]
    [InlineData("(Settable, Backed, Point, Listed, Made, System.Text.Json.JsonElement, JoinClient<C>)", null)]
    [InlineData("Growing<int>", null)]
    [InlineData("object", "bare JSON")]
    [InlineData("Deep", "Func<int> has no stored form")]
    [InlineData("Stack<int>", "Stack<int> has no stored form")]
    [InlineData("int[,]", "has no stored form")]
    [InlineData("nint", "has no stored form")]
    [InlineData("Reply<int>", "has no stored form")]
    [InlineData("JoinChannel<int>", "has no stored form")]
    [InlineData("CancellationToken", "has no stored form")]
    [InlineData("Exception", "has no stored form")]
    [InlineData("Dictionary<Point, int>", "the keys of")]
    [InlineData("IUnlisted", "[JsonDerivedType]")]
    [InlineData("HalfListed", "Nameless would come back as HalfListed")]
    [InlineData("GetOnly", "GetOnly.A would not be read back")]
    [InlineData("Hidden", "Hidden.a would not be read back")]
    [InlineData("TwoWays", "needs one public constructor")]
    [InlineData("Unmatched", "constructor's 'seed'")]
    public Task A_payload_must_come_back_whole(string type, string? reason) =>
        Check($"[Durable] public partial class C {{ [Join] public partial void Put({type} {(reason is null ? "item" : "[|item|]")}); }}", "JG4001", reason);

    [Fact]
    public Task So_must_a_reply() =>
        Check("""[Durable] public partial class C { [Join] public partial Task<object> [|Get|](CancellationToken token); [When("Get()")] object On() => 1; }""", "JG4001", "The reply of 'Get'");

    [Theory]
    [InlineData("[Durable] class [|C|];", "no [Join] method")]
    [InlineData("[Durable] partial class [|C|]<T> { [Join] public partial void A(); }", "generic")]
    [InlineData("[Durable] abstract partial class [|C|] { [Join] public partial void A(); }", "abstract")]
    [InlineData("partial class B { [Join] public partial void Z(); } [Durable] partial class [|C|] : B { [Join] public partial void A(); }", "inherits channels")]
    [InlineData("partial class O { [Durable] partial class [|C|] { [Join] public partial void A(); } }", "client cannot see it")]
    [InlineData("""[Durable(Name = "a/b")] partial class [|C|] { [Join] public partial void A(); }""", "no '/'")]
    [InlineData("[Durable(MaxAttempts = 0)] partial class [|C|] { [Join] public partial void A(); }", "at least 1")]
    [InlineData("[Durable(KeepIdsForHours = double.NaN)] partial class [|C|] { [Join] public partial void A(); }", "more than 0")]
    [InlineData("[Durable(Partitions = 2)] partial class [|C|] { [Join] public partial void A(); }", "no PartitionBy")]
    [InlineData("""[Durable(PartitionBy = "id", Partitions = 0)] partial class [|C|] { [Join] public partial void A(int id); }""", "from 1 to 4096")]
    [InlineData("""[Durable] partial class C { [Join] public partial int [|A|](); [When("A()")] int On() => 1; }""", "blocks its caller")]
    [InlineData("""[Durable] partial class C { readonly JoinChannel [|go|] = new(); [Join] public partial void A(); [When("A() & go()")] void On() { } }""", "lives in one process")]
    [InlineData("""[Durable] partial class C { [Join] public partial Task A(int n); [When("A(0)")] void Zero() { } [When("A(n)")] Task On(int n) => [|this.A(n - 1)|]; }""", "cannot wait for its own channel")]
    public Task What_cannot_live_in_a_grain_is_reported(string source, string reason) => Check(source, "JG4002", reason);

    [Theory]
    [InlineData("""[When("A(k, _) & B(_, k and > 0) & !A(k, 0)")] void R() { }""", null)]
    [InlineData("""[When("A(_, x) after 1s")] void R(int x) { }""", null)]
    [InlineData("""[When("A(id, xs){2}")] void R(int id, IReadOnlyList<int> xs) => B(id: id, y: xs[0]);""", null)]
    [InlineData("""[[|When("A(_, v) & B(v, _)")|]] void R() { }""", "could match messages of different partitions")]
    [InlineData("""[[|When("A(id, _) & B(id, _)")|]] void R() { }""", "could match")]
    [InlineData("""[[|When("A(id, _) & !B(_, _)")|]] void R(int id) { }""", "could match")]
    [InlineData("""[[|When("A(a, _) & ?B(_, b) when a == b")|]] void R() { }""", "could match")]
    [InlineData("""[[|When("A(_, xs){2}")|]] void R(IReadOnlyList<int> xs) { }""", "could match")]
    [InlineData("""[[|When("A(ids, _){2}")|]] void R(IReadOnlyList<int> ids) { }""", "could match")]
    [InlineData("""[When("A(id, x)")] void R(int id, int x) => [|B(id, x)|];""", "may belong to another partition")]
    [InlineData("""[When("A(id, _)")] void R(int id) { id++; [|B(0, id)|]; }""", "may belong")]
    [InlineData("""[When("A(id, _)"), When("B(id, _)")] void R(int id) => [|A(id, 0)|];""", "may belong")]
    [InlineData("""void Help(int id) => [|B(0, id)|]; Action<int, int> Later => [|A|];""", "may belong")]
    [InlineData("[Join] public partial void [|D|](int other);", "has no parameter 'id'")]
    [InlineData("[Join] public partial void [|D|](long id);", "the same type")]
    [InlineData("[Join] public partial void [|D|](decimal id);", "must be a whole number")]
    [InlineData("[Join(State = true)] public partial void [|D|](int id);", "state channel")]
    [InlineData("[Join(Limit = 2)] public partial void [|D|](int id);", "has a Limit")]
    public Task No_rule_crosses_partitions(string members, string? reason) => Check(Marked.InClass(Keyed + members, """[Durable(PartitionBy = "id")] public partial class C"""), "JG4003", reason);

    [Fact]
    public Task A_field_that_changes_is_not_stored() => Check(
        "[Durable] public partial class C { public int [|a|]; public int [|B|] { get; set; } public readonly int c; public int D { get; init; } public static int e; [Join] public partial void A(); }", "JG4004", "is not stored");

    [Theory]
    [InlineData("other.[|A|](other)")]
    [InlineData("other?.[|A|](other) ?? Task.CompletedTask")]
    [InlineData("other.OnCommit().A(other)")]
    [InlineData("other.WithId(\"1\").A(other)")]
    [InlineData("other.Ask()")]
    [InlineData("other.PendingAsync()")]
    [InlineData("Task.Run(() => { var later = other.OnCommit(); return later.A(other); })")]
    public Task A_plain_one_way_call_in_a_rule_is_pointed_at(string call) => Check(
        $$"""
        [Durable] public partial class C
        {
            [Join] public partial void A(JoinClient<C> other);
            [Join] public partial Task Ask();
            [When("A(other)")] Task On(JoinClient<C> other) => {{call}};
            public Task NoRule(JoinClient<C> other) => other.A(other);
        }
        """,
        "JG4005",
        "Write 'OnCommit().A'");

    [Theory]
    [InlineData("other«→.OnCommit()».A(other)", "")]
    [InlineData("other?«→.OnCommit()».A(other) ?? Task.CompletedTask", "")]
    [InlineData("«→JoinGen.Orleans.JoinClients.OnCommit(»other«→)».A(other)", """[Join] public partial void OnCommit(); [When("OnCommit()")] static void Own() { }""")]
    public Task Its_fix_sends_the_call_with_the_commit(string call, string more) => CodeFixes.Fixing.FixesAsync("JG4005", "Send with 'OnCommit()'", $$"""
        using JoinGen.Orleans;

        [Durable] public partial class C
        {
            [Join] public partial void A(JoinClient<C> other);
            [When("A(other)")] static Task On(JoinClient<C> other) => {{call}};
            {{more}}
        }
        """);

    private static async Task Check(string marked, string id, string? reason)
    {
        UserProject project = DurableProject.Of(Marked.Strip(marked), Types);
        Diagnostic[] found = [.. (await project.AnalyzeAsync()).Where(diagnostic => !diagnostic.Id.StartsWith("JG2", StringComparison.Ordinal))];

        Assert.Empty(project.CompilerDiagnostics);
        Assert.All(found, diagnostic => Assert.Contains($"{id} {reason}", $"{diagnostic.Id} {(diagnostic.GetMessage(CultureInfo.InvariantCulture) is var text && text.Contains(reason ?? "\0") ? reason : text)}"));
        Assert.Equal(marked, Marked.Apply(Marked.Strip(marked), found));
    }
}
