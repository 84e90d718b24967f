using JoinGen.Compiler.Tests.Analyzers.Flow;

namespace JoinGen.Compiler.Tests.Analyzers;

/// <summary>JG2011 names the atoms that a call may try in turn, and is silent where an index finds the match.</summary>
public sealed class SearchTests
{
    private const string Channels = """
        [Join] public partial void A(int n);
        [Join] public partial void B(int n);
        [Join] public partial void D(double x);
        [Join] public partial void Slot();
        [Join(State = true)] public partial void Level(int n);
        [Join(State = true, Key = nameof(n))] public partial void Busy(int n);
        [Join] public partial void Job(int n, int urgency);
        [Join] public partial void G(System.Guid id);
        [Join] public partial void H(System.Guid id);
        [Join] public partial void T(System.DateTime time);
        [Join] public partial void U(System.DateTime time);
        [Join] public partial void Own(object first);
        [Join] public partial void Rival(object second);
        public readonly record struct Id(int N);
        public sealed record Name(string Text, Id? Id);
        public sealed record Mutable { public int N { get; set; } }
        public sealed record Listing(int[] Items);
        public sealed record Odd(int N) { public override int GetHashCode() => 0; }
        public record Open(int N);

        """;

    [Theory]
    [InlineData("A(a) & B(b) when a < b", "each pending 'B(b)'")]
    [InlineData("A(a) & B(b) & Slot() when a + b == 9", "each combination of 'A(a)' and 'B(b)'")]
    [InlineData("A(a) & B(b) when a >= b orderby a", "each pending 'B(b)'")]
    [InlineData("A(a) & B(b) when a >= b orderby a, b", null)]
    [InlineData("A(a) & B(b) when a >= b orderby a, b descending", null)]
    [InlineData("T(a) & U(b) when a >= b orderby a descending, b", null)]
    [InlineData("G(a) & H(b) when a == b", null)]
    [InlineData("Own(Id a) & Rival(Id b) when a == b", null)]
    [InlineData("Own(Name a) & Rival(Name b) when a == b", null)]
    [InlineData("Own(Mutable a) & Rival(Mutable b) when a == b", "each pending")]
    [InlineData("Own(Listing a) & Rival(Listing b) when a == b", "each pending")]
    [InlineData("Own(Odd a) & Rival(Odd b) when a == b", "each pending")]
    [InlineData("Own(Open a) & Rival(Open b) when a == b", "each pending")]
    [InlineData("Job(n, urgency) & !Busy(n) & using Slot() orderby urgency descending", null)]
    [InlineData("D(x) & D(y) when x == y", "each pending 'D(")]
    [InlineData("A(a) & using Level(n) when n >= a", "each pending 'A(a)'")]
    [InlineData("A(a) & B(b) when a == b", null)]
    [InlineData("A(a) & B(b) when a >= b orderby a descending, b", null)]
    [InlineData("A(a) & using Slot() orderby a descending", null)]
    [InlineData("oldest A(a) & using Level(n) when n >= a", null)]
    [InlineData("A(n) & !Busy(n) & using Slot()", null)]
    [InlineData("A(var n){1,9} after 1s & using Slot()", null)]
    [InlineData("A(n) after 1s & B(n) & Slot()", null)]
    [InlineData("A(_) & ?A(_){100}", null)]
    public async Task A_search_that_remains_is_named(string pattern, string? says)
    {
        string[] messages = await FlowCheck.Run("JG2011", $"{Channels}[When(\"{(says is null ? pattern : $"[|{pattern}|]")}\")] void R() {{ }}");

        Assert.All(messages, message => Assert.Contains(says!, message, StringComparison.Ordinal));
    }
}
