namespace JoinGen.Compiler.Tests.Analyzers.Flow;

/// <summary>The checks of rule bodies know what keys, claims and borrowing keep apart.</summary>
public sealed class HoldTests
{
    private const string Members = """
        int total;
        public C() { Count(0); Slot(); }
        public void Reset() => Row(0, total);
        [Join] public partial void Add(int id);
        [Join] public partial ValueTask<int> Get();
        [Join] private partial void Slot();
        [Join(State = true)] private partial void Count(int n);
        [Join(State = true)] private partial void Busy();
        [Join(State = true, Key = nameof(id))] private partial void Row(int id, int n);

        """;

    [Theory]
    [InlineData("JG2004", """[When("Add(_) & Count(_)")] void [|R|]() { }""")]
    [InlineData("JG2004", """[When("Add(_) & using Count(_)")] void R() { }""")]
    [InlineData("JG2004", """[When("Add(id) & Row(id, _)")] void R() { }""")]
    [InlineData("JG2004", """[When("Add(_) & Count(_)")] void R() { } [When("Get() & !Count(_)")] int Q() => 0;""")]
    [InlineData("JG2006", """[When("Add(_) & using Slot()")] void R() => Slot();""")]
    [InlineData("JG2007", """[When("Add(_) & using Count(_)")] async Task R() => await [|Get()|]; [When("Get() & ?Count(n)")] int Q(int n) => n;""")]
    [InlineData("JG2007", """[When("Add(id) & using Row(id, _)")] async Task R() => await Get(); [When("Get() & ?Row(0, n)")] int Q(int n) => n;""")]
    [InlineData("JG2010", """[When("Add(id) & !Row(id, _)")] void R() => [|total|]++;""")]
    [InlineData("JG2010", """[When("Add(_) & !Busy()")] void R() => total++;""")]
    [InlineData("JG2010", """[When("Add(_) & using Count(n)")] void R(int n) { Count(n + 1); total++; }""")]
    public Task Reports_just_what_is_marked(string id, string rules) => FlowCheck.Run(id, Members + rules);
}
