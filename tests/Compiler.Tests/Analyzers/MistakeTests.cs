using JoinGen.Compiler.Tests.CodeFixes;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Analyzers;

/// <summary>Mistakes that a new user makes: each is reported at its place, and its fix leaves nothing to report.</summary>
public sealed class MistakeTests
{
    private const string Jobs = "public C() => Slot(); [Join] public partial void Job(int id); [Join] private partial void Slot();\n";
    private const string Batch = "[Join] public partial Task<string> Get(int id); [When(\"Get(ids){1,50} after 5ms -> callers\")] static void R(IReadOnlyList<int> ids, IReadOnlyList<Reply<string>> ";
    private const string Paid = "[Join] public partial void Paid(int id); ";
    private const string Items = "public C() => Items([]); [Join] public partial void Add(int x); [Join(State = true)] private partial void Items(List<int> all); [When(\"Add(x) & Items(all)\")] ";

    [Theory]
    [InlineData("JG2012", "Borrow it with 'using'", Jobs + """[When("Job(id) & «→using »Slot()")] async Task R(int id) { await Task.Delay(id);« Slot();→» }""")]
    [InlineData("JG2012", "Borrow it with 'using'", Jobs + "[When($\"«→using »{nameof(Slot)}() & Job(id)\")]\nvoid R(int id)\n{\n    if (id < 0) return;«\n    Slot();→»\n}")]
    [InlineData("JG2012", "Borrow it with 'using'", """[Join] public partial void Job(); [Join] public partial void Free(System.IO.Stream s); [When("Job() & «→using »Free(s)")] void R(System.IO.Stream s) { s.Flush();« Free(s);→» }""")]
    [InlineData("JG2013", "Make 'Held' a state", """
        [Join] public partial Task Enter(string key); [Join] public partial void Exit(string key); [Join«→(State = true, Key = nameof(key))»] private partial void Held(string key);
        [When("Enter(k) & !Held(k)")] void Take(string k) => Held(k); [When("Exit(k) & Held(k)")] static void Give() { }
        """)]
    [InlineData("JG2013", "Make 'Begun' a state", """[Join] public partial void Start(); [Join«→(State = true)»] private partial void Begun(); [When("Start() & !Begun()")] void Once() => Begun();""")]
    [InlineData("JG2004", "Take 'Sum'", """public C() => Sum(0); [Join] public partial void Add(int x); [Join(State = true)] private partial void Sum(int n); [When("Add(x) & «?→»Sum(n)")] void R(int x, int n) => Sum(n + x);""")]
    [InlineData("JG2014", "Keep only the newest 'Price'", """
        [Join«→(Limit = 1, FullMode = JoinFullMode.DropOldest, Key = nameof(item))»] public partial void Price(string item, int cents); [Join] public partial Task<int> Quote(string item);
        [When("Quote(item) & ?Price(item, cents)")] static int R(int cents) => cents;
        """)]
    [InlineData("JG2017", "Change the type to 'IReadOnlyList<object>'", """[Join] public partial void Row(object row); [When("Row(rows){1,9} after 1s")] static void R(«IEnumerable→IReadOnlyList»<object> rows) { }""")]
    [InlineData("JG1005", "Change the type to 'IReadOnlyList<int>'", """[Join] public partial void Row(int row); [When("Row(rows){1,9} after 1s")] static void R(«int[]→IReadOnlyList<int>» rows) { }""")]
    [InlineData("JG1005", "Change the type to 'IReadOnlyList<string>'", """[Join] public partial void Row(string row); [When("Row(rows){3}")] static void R(«List→IReadOnlyList»<string> rows) { }""")]
    [InlineData("JG2018", "Name the caller's token in the atom", """[Join] public partial Task Fetch(int id, CancellationToken stop); [When("Fetch(id«→, stop»)")] static Task R(int id, CancellationToken stop) => Task.Delay(id, stop);""")]
    [InlineData("JG2018", "Name the caller's token in the atom", """[Join] public partial Task Ping(CancellationToken token); [When($"{nameof(Ping)}(«→ct»)")] static Task R(CancellationToken ct) => Task.Delay(1, ct);""")]
    [InlineData("JG2020", "Change to 'Europe'", """const string Europe = "eu"; [Join] public partial void Job(string r); [Join] public partial void Hand(string r); [When("Job(«Eu→Europe») & Hand(«Eu→Europe»)"), When("Job(x) & Hand(x)", Priority = -1)] static void R() { }""")]
    [InlineData("JG2020", "Use the order of 'Pay'", """[Join] public partial void Pay(int from, int to, int sum); [When("Pay(«to, from→from, to», _)")] static void R(int from, int to) { }""")]
    [InlineData("JG1010", "Remove 'async'", """[Join] public «async →»partial Task<int> Get(); [When("Get()")] static int R() => 1;""")]
    [InlineData("JG1002", "Change to 'Paid'", Paid + """[Join] public partial void Put(int id); [When($"{nameof(Put)}(id) & «Piad→Paid»(id)")] static void R() { }""")]
    public Task A_fix_mends(string id, string title, string members) => Fixing.FixesAsync(id, title, Fixing.InClass(members));

    [Theory]
    [InlineData("JG2010", true, Paid + """readonly Dictionary<int, int> seen = []; [When("Paid(id)")] void R(int id) => [|seen|][id] = 1;""")]
    [InlineData("JG2010", true, Paid + """readonly System.Text.StringBuilder log = new(); [When("Paid(id)")] void R(int id) => [|log|].Append(id);""")]
    [InlineData("JG2010", false, Paid + """int count; public JoinOptions? Options { get; init; } [When("Paid(_)")] void R() => [|count|]++;""")]
    [InlineData("JG2010", true, Items + "void R(int x, List<int> all) { Items(all); [|all|].Add(x); }")]
    [InlineData("JG2010", false, Items + "void R(int x, List<int> all) { all.Add(x); Items(all); Console.WriteLine([|all|].Count); }")]
    [InlineData("JG2015", false, Paid + """[Join] public partial void Put(int id); [When("[|Paid(id)|]")] static void Log(int id) => Console.WriteLine(id); [When("Put(id) & Paid(id)")] static void R() { }""")]
    [InlineData("JG2008", true, """readonly TimeProvider clock = TimeProvider.System; [Join] public partial void At(DateTimeOffset due); [When("At(due) when due <= clock.[|GetUtcNow|]()")] static void R() { }""")]
    [InlineData("JG2008", true, Paid + """readonly HashSet<int> open = []; public void Open(int id) => open.Add(id); [When("Paid(id) when [|open|].Contains(id)")] static void R() { }""")]
    [InlineData("JG2016", true, """[Join] public partial void A(byte[] h); [Join] public partial void B(byte[] h); [When("A([|h|]) & B(h)")] static void R() { }""")]
    [InlineData("JG2016", false, """public class Id { public int N { get; set; } } [Join] public partial void A(Id k); [Join] public partial void B(Id k); [When("A([|k|]) & B(k)")] static void R() { }""")]
    [InlineData("JG2005", true, Batch + """callers) { for (int i = 0; i < ids.Count; i++) { if (ids[i] < 0) [|continue;|] callers[i].Return("x"); } }""")]
    [InlineData("JG2005", true, Batch + """callers) { foreach (var caller in callers) { if ([|ids.Count > 3|]) caller.Return("x"); } }""")]
    [InlineData("JG2019", true, Paid + """public C(JoinOptions [|options|]) { } [When("Paid(_)")] static void R() { }""")]
    [InlineData("JG2019", false, Paid + """public C(Lazy<JoinOptions> [|options|]) { } [When("Paid(_)")] static void R() { }""")]
    [InlineData("JG2019", false, Paid + """public C(TimeProvider [|clock|]) { } [When("Paid(_) after 1s")] static void R() { }""")]
    [InlineData("JG2019", false, Paid + """readonly JoinOptions options; public C(JoinOptions given) { [|Paid(0)|]; options = given; } [When("Paid(_) after 1s")] static void R() { }""")]
    [InlineData("JG1004", true, Paid + """[When($"{nameof(Paid)}[|(a, b)|]")] static void R(int a, int b) { }""")]
    public async Task A_mistake_is_underlined(string id, bool isSure, string members)
    {
        string marked = Marked.InClass(members);
        Diagnostic[] found = [.. (await new UserProject(Marked.Strip(marked)).AnalyzeAsync()).Where(diagnostic => diagnostic.Id == id)];

        Assert.Equal(marked, Marked.Apply(Marked.Strip(marked), found));
        Assert.Equal(isSure, Assert.Single(found).Severity >= DiagnosticSeverity.Warning);
    }

    [Fact]
    public void Each_diagnostic_carries_its_explanation_and_no_link_that_cannot_open() => Assert.All(
        UserProject.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics),
        descriptor =>
        {
            Assert.True(descriptor.Description.ToString(null).Length > 40, descriptor.Id);
            Assert.True(descriptor.HelpLinkUri == "" || Uri.IsWellFormedUriString(descriptor.HelpLinkUri, UriKind.Absolute), descriptor.HelpLinkUri);
        });
}
