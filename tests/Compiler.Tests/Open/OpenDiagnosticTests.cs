using System.Globalization;
using JoinGen.Compiler.Tests.CodeFixes;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Open;

public sealed class OpenDiagnosticTests
{
    private const string Channels = """
        public JoinChannel Flag { get; } = new();
        public JoinChannel<int> Number { get; } = new();
        public JoinChannel<(int Left, int Right)> Pair { get; } = new();
        public JoinChannel<int, int> Ask { get; } = new();

        """;

    [Theory]
    [InlineData("""[When("Number(_)", Priority = 1)] void A() { } [When("Number(0)")] void B() { }""")]
    [InlineData("""[When("Number(_)")] void A() { } [When("Number(_) & Flag()")] void B() { }""")]
    [InlineData("""[When("Pair(0, _)")] void A() { } [When("Pair(_, 0)")] void B() { }""")]
    [InlineData("""[When("Ask(0)")] int A() => 0;""")]
    [InlineData("""[When("Flag()")] void A() => Flag.Send();""")]
    [InlineData("""[Join] public partial void Tick(); [When("Tick() & ?Flag()")] void A() => Tick();""")]
    [InlineData("""[Join] public partial void Tick(); [When("Tick() & !Flag()")] void A() { } [When("Tick()")] void B() { }""")]
    [InlineData("""[Join(State = true)] public partial void Idle(); [When("Idle() & Ask(n)")] async Task<int> A(int n) { int m = await Ask.CallAsync(n); Idle(); return m; }""")]
    [InlineData("""int count; [When("Flag() & Number(n)")] void A(int n) { count += n; Flag.Send(); }""")]
    public async Task Nothing_is_claimed_that_another_object_could_make_false(string members)
    {
        var project = new UserProject(Marked.InClass(Channels + members));

        Assert.Empty(await project.AnalyzeAsync());
        Assert.Empty(project.CompilerDiagnostics);
    }

    [Theory]
    [InlineData("""[When("Pair[|(_)|]")] void A() { }""", "Write 'Pair(Left, Right)'")]
    [InlineData("""[When("Flag[|(_)|]")] void A() { }""", "Write 'Flag()'")]
    [InlineData("""[When("[|Numbr|](_)")] void A() { }""", "'Number'")]
    [InlineData("""public static partial class [|S|] { static readonly JoinChannel Go = new(); [When("Go()")] static void A() { } }""", "need an object to attach")]
    public async Task A_mistake_gives_one_clear_error(string members, string advice)
    {
        string marked = Marked.InClass(Channels + members), source = Marked.Strip(marked);

        Diagnostic error = Assert.Single(await new UserProject(source).AnalyzeAsync());

        Assert.Equal(marked, Marked.Apply(source, [error]));
        Assert.Contains(advice, error.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_near_name_is_offered_as_a_fix()
    {
        string source = Marked.InClass(Channels + """[When("Numbr(_)")] void A() { }""");
        Diagnostic error = Assert.Single(await new UserProject(source).AnalyzeAsync());

        Assert.Contains(await Fixing.MenuAsync(error.Id, source), title => title.Contains("'Number'", StringComparison.Ordinal));
    }
}
