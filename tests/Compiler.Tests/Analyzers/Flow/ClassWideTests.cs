namespace JoinGen.Compiler.Tests.Analyzers.Flow;

/// <summary>JG2006, JG2008 and JG2010. A case with no marks is a near twin that must not report.</summary>
public sealed class ClassWideTests
{
    private const string Channels = """
        public C() { S(); T(); }
        [Join] public partial void A();
        [Join] public partial void B();
        [Join] public partial void N(int n);
        [Join(State = true)] private partial void S();
        [Join(State = true)] private partial void T();
        private int count;
        """;

    [Theory]
    [InlineData("""[When("[|A()|]")] void R() => A();""", "'R' always sends 'A', which is all it needs")]
    [InlineData("""[When("[|N(n)|]")] void R(int n) { if (n > 0) Next(n); else N(0); } void Next(int n) => N(n - 1);""", "'R' always sends 'N'")]
    [InlineData("""[When("[|A()|]")] void R() { N(1); B(); } [When("B()")] void Q() => A(); [When("N(_)")] void Side() => S();""", "'R' and 'Q' always send 'A' and 'B'")]
    [InlineData("""[When("[|A() & S()|]")] void R() { try { A(); } finally { S(); } }""", "sends 'A' and 'S'")]
    [InlineData("""[When("[|A() & A()|]")] void R() { A(); A(); }""", "sends 'A'")]
    [InlineData("""[When("A() & A()")] void R() => A();""", null)]
    [InlineData("""[When("A() & S()")] void R() => S();""", null)]
    [InlineData("""[When("A() after 1s")] void R() => A();""", null)]
    [InlineData("""[When("A() & !B()")] void R() => A();""", null)]
    [InlineData("""[When("N(n) when n > 0")] void R(int n) => N(n - 1);""", null)]
    [InlineData("""[When("N(n)")] void R(int n) { if (n > 0) N(n - 1); }""", null)]
    [InlineData("""[When("N(n)")] void R(int n) { if (n == 0) throw new FormatException(); N(n - 1); }""", null)]
    [InlineData("""[When("N(n)")] void R(int n) => N(n - 1); [When("N(0)")] void Done() { }""", null)]
    [InlineData("""[When("A()")] void R() => A(); [When("A() & B()")] void Stop() { }""", null)]
    [InlineData("""[When("A()")] async Task R() { await Task.Delay(9); A(); }""", null)]
    [InlineData("""[When("A()")] void R() => new C().A();""", null)]
    [InlineData("""[When("A()")] void R() => B(); [When("B() after 1s")] void Q() => A();""", null)]
    public Task Livelock(string members, string? says) => Check("JG2006", members, says);

    [Theory]
    [InlineData("N(this.[|Max|])", "public int Max { get; set; }", "reads 'Max', which can change")]
    [InlineData("N(this.Max)", "public int Max { get; init; }", null)]
    [InlineData("N(_) after this.[|wait|]", "public TimeSpan wait;", "reads 'wait'")]
    [InlineData("N(n) when n < [|count|]", "public void Raise() => count++;", "reads 'count'")]
    [InlineData("N(n) when n < this.[|count|]", "public void Raise() => Interlocked.Increment(ref count);", "reads 'count'")]
    [InlineData("N(n) when n < count", "public C(int most) => count = most;", null)]
    [InlineData("N(count) when count > 0", "public void Raise() => count++; [When(\"N(count) when count < 0\")] void Q(int count) { }", null)]
    [InlineData("N(n) when n is var count && count > 0", "public void Raise() => count++;", null)]
    [InlineData("N(n) when n < nameof(count).Length", "public void Raise() => count++;", null)]
    [InlineData("N(n) when [|Fits|](n)", "bool Fits(int n) => n < Max; int Max => count; public void Raise() => count++;", "reads 'count' through 'Fits'")]
    [InlineData("N(n) when Fits(n)", "bool Fits(int n) => n < Max; readonly int Max = 3;", null)]
    [InlineData("N(n) when n < Name.Length", "string? name; string Name => name ??= \"a\";", null)]
    [InlineData("N(n) when n < limits.[|Max|]", "readonly Limits limits = new(); class Limits { public int Max { get; set; } }", "reads 'Max'")]
    [InlineData("N(n) when n < Limits.[|Max|]", "static class Limits { public static int Max = 1; }", "reads 'Max'")]
    [InlineData("N(n) when n < System.DateTime.[|Now|].Hour", "", "Use 'after'")]
    public Task Mutable_state_in_a_pattern(string pattern, string members, string? says) => Check("JG2008", $"[When(\"{pattern}\")] void R() {{ }} {members}", says);

    [Theory]
    [InlineData("this.[|max|]", "max++")]
    [InlineData("this.max", "Console.Write(max)")]
    public Task A_primary_constructor_parameter_is_mutable_if_it_is_assigned(string use, string body) => FlowCheck.Run(
        "JG2008", $"[Join] public partial void N(int n); [When(\"N({use}) & N(n) when n < {use}\")] void R() {{ }} public void M() => {body};", "public partial class C(int max)");

    [Theory]
    [InlineData("""[When("A()")] void R() => [|count|]++;""", "'R' writes 'count' and can run beside itself")]
    [InlineData("""[When("A()")] void R() => Bump(); void Bump() => [|Total|] += count > 0 ? 1 : 2; int Total { get; set; }""", "writes 'Total'")]
    [InlineData("""[When("A()")] void R() => Interlocked.Increment(ref count);""", null)]
    [InlineData("""[When("A()")] void R() { lock (gate) { Bump(); } } void Bump() => count++; readonly Lock gate = new();""", null)]
    [InlineData("""[When("A()")] async Task R() { await gate.WaitAsync(); count++; gate.Release(); } readonly SemaphoreSlim gate = new(1);""", null)]
    [InlineData("""[When("A()")] void R() => done = true; volatile bool done;""", null)]
    [InlineData("""[When("A()")] void R() => _ = new C { count = 1 };""", null)]
    [InlineData("""[When("A() & S()")] void R() { count++; S(); } [When("B() & S()")] void Q() { try { count--; } finally { S(); } }""", null)]
    [InlineData("""[When("A() & S()")] void R() { S(); [|count|]++; }""", "after it has sent 'S' again")]
    [InlineData("""[When("A() & ?S()")] void R() => [|count|]++;""", "beside itself")]
    [InlineData("""[When("A() & S()")] void R() { [|count|]++; S(); } [When("B()")] void Q() => N(count);""", "'R' writes 'count' while 'Q' can be using it. Have both hold 'S'")]
    [InlineData("""[When("A() & S()")] void R() { [|count|]++; S(); } [When("B() & T()")] void Q() { N(count); T(); }""", "while 'Q'")]
    [InlineData("""[When("A() & S()")] void R() { count++; T(); } [When("B() & T()")] void Q() { count--; S(); }""", null)]
    [InlineData("""[When("A() & S()")] void R() { count = 1; T(); } [When("B() & ?T()")] void Q() => N(count);""", null)]
    [InlineData("""[When("A() & B()")] void R() { count++; B(); }""", null)]
    [InlineData("""[When("A()")] void R() => P(); [Join] private partial void P(); [When("P()")] void Q() => [|count|]++;""", "'Q' writes")]
    [InlineData("""public C(int n) => P(); [Join] private partial void P(); [When("P()")] void Q() => count++;""", null)]
    [InlineData("""[When("A()")] void R() => count++; readonly JoinOptions options = new() { Scheduler = TaskScheduler.Current };""", null)]
    [InlineData("""[When("A()")] void R() => [|count|]++; readonly JoinOptions options = new() { TimeProvider = TimeProvider.System };""", "beside itself")]
    public Task Data_race(string members, string? says) => Check("JG2010", members, says);

    private static async Task Check(string id, string members, string? says) =>
        Assert.All(await FlowCheck.Run(id, $"{Channels}\n{members}"), message => Assert.Contains(says!, message, StringComparison.Ordinal));
}
