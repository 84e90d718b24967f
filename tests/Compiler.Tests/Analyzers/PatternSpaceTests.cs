using System.Globalization;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Analyzers;

/// <summary>JG2001 to JG2003 and JG2009. Each case that must report has a near twin that must not.</summary>
/// <remarks>Channels and patterns are separated by semicolons, and the rules are named R1, R2 and so on.</remarks>
public sealed class PatternSpaceTests
{
    private const string Types = """
        public enum Color { Red, Green }
        public abstract class Shape;
        public class Circle : Shape;
        public sealed class Ring : Circle;
        public sealed class Box : Shape;
        public interface IFlat { int Size { get; } }
        public interface IRound { int Size { get; } }
        public interface IDisc : IRound;
        public sealed record Point(int X, bool Seen);
        """;

    [Theory]
    [InlineData("F(bool b)", "F(true); F(false); F(_)", "'R3' can never fire: whatever fits it, such as 'F(false)', goes to the better match 'R1' or 'R2'")]
    [InlineData("F(bool? b)", "F(true); F(false); F(_)", null)]
    [InlineData("F(byte b)", "F(7); F(< 100); F(>= 100); F(_)", "better match 'R2' or 'R3'.")]
    [InlineData("F(byte b)", "F(< 100); F(> 100); F(_)", null)]
    [InlineData("F(double d)", "F(< 0); F(>= 0); F(_)", null)]
    [InlineData("F(double d)", "F(< 0); F(>= 0); F(double.NaN); F(_)", "'R4' can never fire")]
    [InlineData("F(Color c)", "F(Color.Red); F(Color.Green); F(_)", null)]
    [InlineData("F(string s)", "F(null); F(not null); F(_)", "'R3' can never fire")]
    [InlineData("F(string s)", "F(not null); F(_)", null)]
    [InlineData("F(int n)", "F(> 0); F(> 5)", "'R2' can never fire")]
    [InlineData("F(int n)", "F(> 5); F(> 0)", null)]
    [InlineData("F(int n)", "F(> 5 and < 6)", "no values fit its pattern")]
    [InlineData("F(decimal n)", "F(> 5 and < 6)", null)]
    [InlineData("F(Shape s)", "F(Circle); F(Box); F(not null)", null)]
    [InlineData("F(object o)", "F(Shape); F(Circle)", null)]
    [InlineData("F(object o)", "F(Shape or int); F(Circle)", "'R2' can never fire")]
    [InlineData("F(object o)", "F(not Circle and Ring)", "no values fit")]
    [InlineData("F(object o)", "F(not IRound and IDisc)", "no values fit")]
    [InlineData("F(object o)", "F(IFlat and Circle)", null)]
    [InlineData("F(object o)", "F(IFlat { Size: > 0 }); F(IFlat { Size: <= 0 }); F(IFlat)", "'R3' can never fire")]
    [InlineData("F(object o)", "F(IFlat { Size: > 0 }); F(IRound { Size: <= 0 }); F(IFlat and IRound)", null)]
    [InlineData("F((bool, bool) p)", "F((true, _)); F((_, true)); F((false, false)); F(_)", "'R4' can never fire")]
    [InlineData("F((bool, bool) p)", "F((true, _)); F((false, false)); F(_)", null)]
    [InlineData("F(Point p)", "F((_, true)); F({ Seen: false }); F({ })", "'R3' can never fire")]
    [InlineData("F(Point p)", "F((0, true)); F({ Seen: false }); F({ })", null)]
    [InlineData("F(bool[] a)", "F([true, ..]); F([.., false]); F([_])", "'R3' can never fire")]
    [InlineData("F(bool[] a)", "F([true, ..]); F([.., false]); F([_, _])", null)]
    [InlineData("F(int[] a)", "F({ Length: 0 }); F({ Length: > 0 }); F([..])", "'R3' can never fire")]
    [InlineData("A(); B()", "A(); B(); A() & B()", "'R3' can never fire: what it needs, such as 'A() & B()', is taken by 'R1' or 'R2' before they can meet")]
    [InlineData("A(); B()", "A(); A() & B()", null)]
    [InlineData("A(int n)", "A(_); A(_) & A(_)", "'R2' can never fire")]
    [InlineData("A(int n)", "A(0); A(_) & A(_)", null)]
    [InlineData("A(int n)", "A(_); A(_) after 1s", "is taken by 'R1' before its time comes")]
    [InlineData("A(int n)", "A(_) after 1s; A(_) after 2s", "'R2' can never fire")]
    [InlineData("A(int n)", "A(0) after 2s; A(0) after 1s & ?A(1)", null)]
    [InlineData("A(int n)", "A(_){2}; A(_){3}", "'R2' can never fire")]
    [InlineData("A(int n)", "A(_){9}; A(_){1,9} after 1s", null)]
    [InlineData("A(bool x); B(bool y)", "A(k) & B(k); A(true) & B(true)", "'R2' can never fire")]
    [InlineData("A(bool x); B(bool y)", "A(k) & B(k); A(true) & B(false)", null)]
    [InlineData("A(int x); B(int y)", "A(k and > 0) & B(k and < 0)", "no values fit")]
    [InlineData("F(bool b)", "F(x) when x; F(x) when !x; F(_)", null)]
    [InlineData("A(); B()", "A() & !B(); A()", null)]
    [InlineData("F(int n)", "F(this.Limit); F(this.Limit)", "'R2' can never fire")]
    [InlineData("F(int n)", "F(this.Limit); F(0)", null)]
    public Task Unreachable(string channels, string patterns, string? says) => Check("JG2001", channels, patterns, says);

    [Theory]
    [InlineData("Hit(Shape a, Shape b)", "Hit(Circle, _); Hit(_, Box)", "'Hit(Circle, Box)' fits both 'R1' and 'R2'")]
    [InlineData("Hit(Shape a, Shape b)", "Hit(Circle, _); Hit(_, Box); Hit(Circle, Box)", null)]
    [InlineData("Hit(Shape a, Shape b)", "Hit(Circle, _); Hit(Box, _)", null)]
    [InlineData("Hit(object a, object b)", "Hit(Circle, Shape); Hit(Shape, Circle)", "'Hit(Circle, Circle)' fits both")]
    [InlineData("Hit(object a, object b)", "Hit(Circle, Shape); Hit(Shape, Circle); Hit(Circle, Circle)", null)]
    [InlineData("F(object o)", "F(IFlat); F(IRound)", "'F(IRound and IFlat)' fits both")]
    [InlineData("F(object o)", "F(IRound); F(IDisc)", null)]
    [InlineData("F(object o)", "F(IFlat); F(Circle)", null)]
    [InlineData("F(object a, object b)", "F(Version, IFlat); F(IComparable, Circle)", null)]
    [InlineData("F(object a, object b)", "F(Version, IComparable); F(IComparable, Version)", "'F(Version, Version)' fits both")]
    [InlineData("F(object a, object b)", "F(Circle, IFlat); F(IRound, Circle)", "'F(Circle and IRound, Circle and IFlat)' fits both")]
    [InlineData("F(object o)", "F(Shape); F(Circle)", null)]
    [InlineData("F(int n)", "F(> 0); F(< 9)", "'F(1)' fits both")]
    [InlineData("F(int n)", "F(> 8); F(< 9)", null)]
    [InlineData("F(int n)", "F(> 5); F(> 0)", null)]
    [InlineData("F(Point p)", "F({ X: 3 }); F({ Seen: true })", "'F(Point { Seen: true, X: 3 })' fits both")]
    [InlineData("F(int[] a)", "F([1, ..]); F([.., 2])", "'F([1, 2])' fits both")]
    [InlineData("A(int n); B(int n)", "A(1) & B(_); B(2) & A(_)", "'B(2) & A(1)' fits both")]
    [InlineData("A(int n); B(int n); C(int n)", "A(1) & B(_); C(2) & A(_)", null)]
    [InlineData("A(Guid id, int n); B(Guid id, int n)", "A(k, 1) & B(k, _); A(k, _) & B(k, 2)", "'A(key, 1) & B(key, 2)' fits both")]
    [InlineData("A(int n); B(int n)", "A(k and 1) & B(k); A(k) & B(k and 2)", null)]
    [InlineData("F(int n)", "F(x) when x > 0; F(x) when x < 9", null)]
    public Task Ambiguous(string channels, string patterns, string? says) => Check("JG2002", channels, patterns, says);

    [Theory]
    [InlineData("F(int n, Shape s); G()", "G()", "No rule takes 'F(0, _)', which would stay pending for ever")]
    [InlineData("F(bool b)", "F(true)", "'F(false)'")]
    [InlineData("F(bool b)", "F(true); F(false)", null)]
    [InlineData("F(Color c)", "F(Color.Red)", "'F(Color.Green)'")]
    [InlineData("F(Color c)", "F(Color.Red); F(Color.Green)", null)]
    [InlineData("F(string? s)", "F(not null)", "'F(null)'")]
    [InlineData("F(string s)", "F(not null)", null)]
    [InlineData("F(string s)", "F(\"\"); F(\"a\")", "'F(\"aa\")'")]
    [InlineData("F(int n)", "F(< 5); F(> 5)", "'F(5)'")]
    [InlineData("F(double n)", "F(< 5); F(>= 5)", null)]
    [InlineData("F(Shape s)", "F(Circle)", "'F(Box)'")]
    [InlineData("F(Shape s)", "F(Circle); F(Box)", null)]
    [InlineData("F(object o)", "F(int); F(Shape)", "'F(object)'")]
    [InlineData("F((int, bool) p)", "F((_, true)); F((> 0, _))", "'F((0, false))'")]
    [InlineData("F(Point p)", "F({ Seen: true })", "'F(Point { Seen: false })'")]
    [InlineData("F(List<int> items)", "F([]); F([_])", "'F([_, _])'")]
    [InlineData("F(List<int> items)", "F([]); F([_, ..])", null)]
    [InlineData("F(int a, int b)", "F(x, x)", "'F(0, 1)'")]
    [InlineData("F(int n)", "F(x) when x > 0", null)]
    [InlineData("F(int n)", "F(this.Limit)", null)]
    [InlineData("A(int n); B(int n); C()", "A(k) & ?B(k) & !C()", null)]
    public Task Uncovered(string channels, string patterns, string? says) => Check("JG2003", channels, patterns, says);

    [Theory]
    [InlineData("A(x) & B(y) when x == y", "'x == y' may be tested on one pair")]
    [InlineData("A(x) & P(p) when x > 0 && (p.X == x)", "'p.X == x'")]
    [InlineData("A(x) & B(y) when x == y + 1", null)]
    [InlineData("A(x) & B(y) when x == y || x > 9", null)]
    [InlineData("A(x) & B(y) when x != y", null)]
    [InlineData("A(_) & P({ X: x } p) when p.X == x", null)]
    public Task EqualityInAGuard(string pattern, string? says) => Check("JG2009", "A(int n); B(int n); P(Point p)", pattern, says);

    [Theory]
    [InlineData("", "nothing sends its first message")]
    [InlineData("public C() => Count(0);", null)]
    [InlineData("public Action<int> Later => Count;", null)]
    public Task StateThatIsNeverStarted(string start, string? says) => Check(
        "JG2001",
        $$"""
        [Join(State = true)] private partial void Count(int n);
        [Join] public partial int Next();
        [When(nameof(Count), nameof(Next))] private int Step(int n) { Count(n + 1); return n; }
        {{start}}
        """,
        says);

    [Theory]
    [InlineData("State = true", "A() & A()", "has at most one")]
    [InlineData("Limit = 1", "A(){3}", "whose Limit is 1")]
    [InlineData("Limit = 2", "A(){3}", null)]
    public Task MoreMessagesThanCanBePending(string settings, string pattern, string? says) =>
        Check("JG2001", $"[Join({settings})] public partial void A(); [When(\"{pattern}\")] private void R() => throw new InvalidOperationException();", says);

    [Fact]
    public async Task APrivateChannelNeedNotBeCovered() =>
        Assert.Empty(await new UserProject(Marked.InClass("[Join] private partial void F(bool b); [When(\"F(true)\")] private void R() { } public void Go() => F(true);")).AnalyzeAsync());

    [Fact]
    public async Task UnderlinesThePatternAndLinksToTheRival()
    {
        const string Source = """
            public partial class C
            {
                [Join] public partial void F(int n);
                [When("F(_)", Priority = 1)] private void All() { }
                [When("F(1)")] private void One() { }
            }
            """;

        Diagnostic warning = Assert.Single(await new UserProject(Source).AnalyzeAsync());

        Assert.Equal(["F(1)", "F(_)"], warning.AdditionalLocations.Prepend(warning.Location).Select(place => Source.Substring(place.SourceSpan.Start, place.SourceSpan.Length)));
    }

    [Fact]
    public async Task PastItsBudgetTheAnalysisSaysNothing()
    {
        // Twelve pigeons and eleven holes: R1 is unreachable, but no search by splitting can prove it in time.
        string Args(Func<int, string> argument) => string.Join(", ", Enumerable.Range(0, 12).Select(argument));
        IEnumerable<string> clashes = Enumerable.Range(0, 12).SelectMany(i => Enumerable.Range(0, i).Select(j => $"[When(\"F({Args(k => k == i || k == j ? "x" : "_")})\", Priority = 1)]"));
        string source = Marked.InClass($"[Join] private partial void F({Args(i => $"byte p{i}")}); {string.Concat(clashes)} private void Clash() {{ }}"
            + $"[When(\"F({Args(_ => "< 11")})\")] private void R1() {{ }} public Delegate Sender => F;");

        Assert.Empty(await new UserProject(source).AnalyzeAsync());
    }

    private static Task Check(string id, string channels, string patterns, string? says) => Check(
        id,
        string.Concat(channels.Split("; ").Select(channel => $"[Join] public partial void {channel};\n"))
        + string.Concat(patterns.Split("; ").Select((pattern, i) => $"[When(\"\"\"{pattern}\"\"\")] private void R{i + 1}() {{ }}\n"))
        + "public int Limit { get; } = 1;",
        says);

    private static async Task Check(string id, string members, string? says)
    {
        Diagnostic[] all = await new UserProject(Marked.InClass(members), Types).AnalyzeAsync();

        Assert.DoesNotContain(all, diagnostic => !diagnostic.Id.StartsWith("JG2", StringComparison.Ordinal));
        string[] messages = [.. all.Where(diagnostic => diagnostic.Id == id).Select(diagnostic => diagnostic.GetMessage(CultureInfo.InvariantCulture))];
        Assert.True(says is null ? messages is [] : messages is [var message] && message.Contains(says, StringComparison.Ordinal), $"Expected {says ?? "nothing"}, and got: {string.Join("\n", messages)}");
    }
}
