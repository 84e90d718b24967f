using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Analyzers;

/// <summary>Correct classes that come close to each kind of mistake. The samples and recipes are built with warnings as errors, and so count too.</summary>
public sealed class CorrectClassTests
{
    private const string Jobs = "public C() => Slot(); [Join] public partial void Job(int id); [Join] private partial void Slot(); ";
    private const string Batch = "[Join] public partial Task<int> Get(int id); [When(\"Get(ids){1,50} after 5ms -> callers\")] void R(IReadOnlyList<int> ids, IReadOnlyList<Reply<int>> callers) ";
    private const string Put = "[Join] public partial void Put(int x); ";
    private const string Gated = "public C() => Gate(); [Join(State = true)] private partial void Gate(); " + Put;
    private const string Items = "public C() => Items([]); [Join(State = true)] private partial void Items(List<int> all); " + Put + "[When(\"Put(x) & Items(all)\")] ";

    private static readonly string[] Classes =
    [
        Jobs + """[When("Job(id) & using Slot()")] Task R(int id) => Task.Delay(id);""",
        Jobs + """[When("Job(id) & Slot()")] async Task R(int id) { try { await Task.Delay(id); } finally { Slot(); } }""",
        Jobs + """[When("Job(id) & Slot()")] async Task R(int id) { try { await Task.Delay(id); } catch { } Slot(); }""",
        Jobs + """[When("Job(id) & Slot()")] async Task R(int id) { await Task.Delay(id); Slot(); }""",
        Jobs + """readonly List<int> done = []; [When("Job(id) & Slot()")] void R(int id) { done.Add(id); Slot(); }""",
        Jobs + """readonly List<int> done = []; [When("Job(id) & using Slot()")] void R(int id) => done.Add(id);""",
        Batch + "{ for (int i = 0; i < ids.Count; i++) callers[i].Return(i); }",
        Batch + "{ for (int i = 0; i < ids.Count; i++) { if (ids[i] < 0) { callers[i].Throw(new IOException()); continue; } callers[i].Return(i); } }",
        Batch + "{ foreach (var caller in callers) { if (ids.Count > 1) caller.Return(1); else caller.Return(2); } }",
        Batch + "{ foreach (var caller in callers) { try { caller.Return(ids[9]); } catch (Exception e) { caller.Throw(e); } } }",
        Batch + "{ for (int i = 0; i < ids.Count; i++) { if (ids[i] < 0) callers[i].Return(0); } for (int i = 0; i < ids.Count; i++) { if (ids[i] >= 0) callers[i].Return(1); } }",
        Batch + "{ foreach (var (id, caller) in ids.Zip(callers)) caller.Return(id); }",
        Batch + "{ foreach (var caller in callers) { if (ids.Count > 9) throw new IOException(); caller.Return(1); } }",
        Batch + "{ foreach (var caller in callers) { if (ids.Count > 9) later.Enqueue(caller); else caller.Return(1); } } readonly System.Collections.Concurrent.ConcurrentQueue<Reply<int>> later = new();",
        Batch + "{ callers.ToList().ForEach(caller => caller.Return(ids.Count)); }",
        Batch + "{ foreach (var caller in callers) { switch (ids.Count) { case 1: caller.Return(1); break; default: caller.Return(2); break; } } }",
        Put + """readonly List<int> all = []; [When("Put(x)")] void R(int x) { lock (all) all.Add(x); }""",
        Put + """readonly System.Collections.Concurrent.ConcurrentBag<int> all = []; [When("Put(x)")] void R(int x) => all.Add(x);""",
        Put + """readonly Dictionary<int, int> rates = new() { [1] = 2 }; [When("Put(x)")] void R(int x) => Console.WriteLine(rates[x]);""",
        Put + """[When("Put(x)")] void R(int x) { List<int> own = []; own.Add(x); }""",
        Put + """readonly List<int> all = []; readonly SemaphoreSlim gate = new(1); [When("Put(x)")] async Task R(int x) { await gate.WaitAsync(); all.Add(x); gate.Release(); }""",
        Put + """readonly List<int> all = []; readonly JoinOptions options = new() { Scheduler = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler }; [When("Put(x)")] void R(int x) => all.Add(x);""",
        Put + """readonly (int Size, TimeSpan Wait) settings = (2, default); [When("Put(_){this.settings.Size} after this.settings.Wait")] static void R() { }""",
        Put + """int count; public required JoinOptions Options { get; init; } [When("Put(_)")] void R() => count++;""",
        Put + """readonly HashSet<int> allowed = [1, 2]; [When("Put(x) when allowed.Contains(x)")] static void R() { } [When("Put(_)")] static void S() { }""",
        Put + """readonly HashSet<int> allowed = []; public C() => allowed.Add(1); [When("Put(x) when allowed.Contains(x)")] static void R() { } [When("Put(_)")] static void S() { }""",
        Put + """readonly JoinOptions options; public C(TimeProvider clock) => options = new() { TimeProvider = clock }; [When("Put(_) after 1s")] static void R() { }""",
        Put + """public C(JoinOptions forChild) => Child = forChild.TimeProvider; public object? Child { get; } [When("Put(_)")] static void R() { }""",
        Put + """[Join] private partial void Seen(int x); [When("Put(x) & !Seen(x)", Inline = true)] void R(int x) => Seen(x); [When("Put(x) & ?Seen(x)")] static void S() { }""",
        Gated + """readonly Dictionary<int, int> seen = []; [When("Put(x) & Gate()")] void R(int x) { seen[x] = x; Gate(); }""",
        Gated + """[Join] public partial Task Enter(int k); [Join] private partial void Held(int k); [When("Enter(k) & !Held(k) & Gate()")] void R(int k) { Held(k); Gate(); } [When("Put(k) & Held(k)")] static void S() { }""",
        Gated + """[When("Put(_) & ?Gate()")] static void R() { }""",
        Items + "void R(int x, List<int> all) { all.Add(x); Items(all); }",
        Items + "void R(int x, List<int> all) { Items([]); all.Add(x); }",
        Items + "void R(int x, List<int> all) { Items(all); all = []; all.Add(x); }",
        """[Join] public partial void A(Stream s); [Join] public partial void B(Stream s); [When("A(s) & B(s)")] static void R() { }""",
        """public sealed record Key(int N); [Join] public partial void A(Key k); [Join] public partial void B(Key k); [When("A(k) & B(k)")] static void R() { }""",
        """[Join] public partial void A(byte[] data, int id); [Join] public partial void B(int id); [When("A(data, id) & B(id)")] static void R(byte[] data) { }""",
        """[Join] public partial void Edge(int from, int to); [When("Edge(from, to) & Edge(to, from)")] static void R() { }""",
        """[Join] public partial void Row(int[] row); [When("Row(rows){1,9} after 1s")] static void R(IReadOnlyList<int[]> rows) { }""",
        """[Join] public partial void Row(string key, int n); [When("Row(key, ns){1,9} after 1s")] static void R(string key, IReadOnlyList<int> ns) { }""",
        """[Join] public partial Task Run(CancellationToken token); [When("Run()")] static Task R(CancellationToken token) => Task.Delay(1, token);""",
        """[Join] public partial void Config(int n); [Join] public partial Task<int> Ask(); [When("Ask() & ?Config(n)")] static int R(int n) => n;""",
        """
        public C() => Active(0); [Join] public partial void Hit(); [Join] public partial Task<int> End(); [Join] private partial void Ended(int n); [Join(State = true)] private partial void Active(int n);
        [When("Hit() & Active(n)")] void H(int n) => Active(n + 1); [When("End() & Active(n)")] int E(int n) { Ended(n); return n; }
        [When("End() & ?Ended(n)")] static int Again(int n) => n; [When("Hit() & ?Ended(_)")] static void Late() { }
        """,
    ];

    [Fact]
    public async Task None_gets_a_warning()
    {
        var project = new UserProject([.. Classes.Select((members, number) => $"using System.IO; namespace N{number}; public partial class C {{ {members} }}")]);

        Diagnostic[] all = [.. project.CompilerDiagnostics.Where(found => found.Severity == DiagnosticSeverity.Error), .. await project.AnalyzeAsync()];

        Assert.Equal("", string.Join("\n", all.Where(found => found.Severity >= DiagnosticSeverity.Warning)));
    }
}
