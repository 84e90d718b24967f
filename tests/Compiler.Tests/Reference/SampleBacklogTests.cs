using System.Reflection;
using JoinGen.Compiler.Tests.Docs;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Each recipe and sample either gets the suggestion that it searches, or tries no more for a call as its backlog grows.</summary>
public sealed class SampleBacklogTests
{
    /// <summary>Stands in for the web framework and the shop.</summary>
    private const string Surroundings = """
        using Shop;

        class BadHttpRequestException(string message, int status) : Exception(message + status);
        static class StatusCodes { public const int Status404NotFound = 404, Status409Conflict = 409; }
        class NoShop : IShop
        {
            public Task ShipAsync(Order order, Payment payment, Stock stock) => Task.CompletedTask;
            public Task RejectAsync(Order order, Stock stock) => Task.CompletedTask;
            public Task CancelAsync(Order order) => Task.CompletedTask;
            public Task RestockAsync(Stock stock) => Task.CompletedTask;
            public Task RefundAsync(Payment payment) => Task.CompletedTask;
        }
        """;

    private static readonly string[] NeedTheirHost = ["Program", "Site", "Html", "Game", "CellRoutes", "GuessRoutes", "WalkRoutes", "Simulation", "Ledger"];

    /// <summary>For each class of the samples, code that gives its class a backlog of n and then works it off. Each(f) calls f n times.</summary>
    private static readonly Dictionary<string, string> Samples = new()
    {
        ["KeyedLock"] = "var x = new KeyedLock<int>(); Each(i => x.AcquireAsync(i % 3)); Each(i => x.Release(i % 3));",
        ["LoadingCache"] = "var x = new LoadingCache<int, int>(async (key, _) => { await gate.Task; return key; }, hour); Each(i => x.GetAsync(i % 3));",
        ["Sequencer"] = "var x = new Sequencer<int, int>(_ => new(gate.Task)); Each(i => x.Post(i % 3, i)); Each(i => x.Post(i, i));",
        ["Throttle"] = "var x = new Throttle<int>(3, _ => new(gate.Task)); Each(x.Post);",
        ["RecentItems"] = "var x = new RecentItems<int>(n / 2); Each(x.Put); Each(_ => x.TakeAsync());",
        ["RateLimiter"] = "var x = new RateLimiter(n / 2, hour, options); Each(_ => x.WaitAsync());",
        ["Retrier"] = "var x = new Retrier<int>(_ => Task.FromResult(false), _ => { }, 2, hour, options); Each(x.Post);",
        ["UrgentFirst"] = "var x = new UrgentFirst<int>(); Each(i => x.Put(i % 7, i)); Each(_ => x.TakeAsync());",
        ["OrderBook"] = "var x = new OrderBook((_, _) => { }); Each(i => x.Ask(i, i)); Each(i => x.Bid(i - (n / 2), i));",
        ["FairSemaphore"] = "var x = new FairSemaphore(0); Each(i => x.AcquireAsync(1 + (i % 5))); Each(_ => x.Release(2));",
        ["BoundedBuffer"] = "var x = new BoundedBuffer<int>(n / 2); Each(i => x.PutAsync(i)); Each(_ => x.TakeAsync());",
        ["Debouncer"] = "var x = new Debouncer<int>(hour, _ => gate.Task, options); Each(x.Signal);",
        ["Batcher"] = "var x = new Batcher<int, int>(Task.FromResult, options); Each(i => x.CallAsync(i));",
        ["AsyncBarrier"] = "var x = new AsyncBarrier(n); Each(_ => x.SignalAndWaitAsync());",
        ["AsyncReaderWriterLock"] = "var x = new AsyncReaderWriterLock(); x.EnterWriteAsync(); Each(_ => x.EnterReadAsync()); x.ExitWrite(); Each(_ => x.ExitRead());",
        ["Cell"] = "var x = new Classics.Cell<int>(0); Each(i => x.SetAsync(i)); Each(_ => x.GetAsync());",
        ["SantaClaus"] = "var x = new SantaClaus(_ => gate.Task, _ => gate.Task); Each(i => x.ElfStuckAsync(\"elf\")); Each(i => x.ReindeerBackAsync(\"deer\"));",
        ["TupleSpace"] = "var x = new TupleSpace<int, int>(); Each(i => x.AskAsync(i % 3)); Each(i => x.Tell(i % 3, i)); Each(i => x.NaskAsync(i % 3)); Each(i => x.GetAsync(i % 3));",
        ["Checkout"] = "var x = new Checkout(new NoShop(), options); Each(i => x.Placed(i, new(i, \"\"))); Each(i => x.Paid(i, new(i, i % 3 == 0))); Each(i => x.Reserved(2 * i, new(i)));",
        ["Philosopher"] = "JoinChannel l = new(), r = new(); Each(_ => l.Send()); Each(_ => r.Send()); var x = new Philosopher(l, r); Each(_ => x.DineAsync(() => gate.Task)); Joins.Attach(x);",
        ["Arithmetic"] = "var e = new JoinChannel<Term, int>(); var x = new Arithmetic(e); Joins.Attach(x); await e.CallAsync(SumOf(n));",
        ["Algebra"] = "var s = new JoinChannel<Term, string>(); var x = new Algebra(new(), s); Joins.Attach(x); await s.CallAsync(SumOf(n));",
        ["Generator"] = "object x = idle; await new Generator<int>(emit => Task.WhenAll(Enumerable.Range(0, n).Select(i => emit.CallAsync(i).AsTask()))).CountAsync();",
        ["Generators"] = "object x = idle; await Generators.Zip(Generators.Of(new int[n]), Generators.Of(new int[n])).CountAsync();",
        ["Transaction"] = "object x = idle; var cell = new VersionedCell<int>(0); for (int i = 0; i < n; i++) await Transaction.AtomicAsync(t => t.GetAsync(cell));",
        ["Thermostat"] = "var x = new Greenhouse.Thermostat(); Each(i => x.Decide(\"a\", i % 40));",
        ["Sheet"] = "var x = new Sheet(); for (int i = 0; i < n; i++) await x.ChangeAsync(old => old with { Width = i + 1 });",
        ["Dialog"] = "var x = new Dialog(_ => Task.FromResult(new Prompt(\"\", \"\"))); Each(_ => x.Answer(\"\")); Each(_ => x.AskAsync(\"\", \"\")); Each(_ => x.NextPromptAsync());",
        ["Lobby"] = "var x = new Lobby(options); Each(_ => x.VisitAsync(Guid.Empty, 0));",
        ["Conversation"] = "var x = new Lobby(options); var id = await x.StartAsync(async _ => new(\"\", \"\")); for (int i = 0; i < n; i++) await x.VisitAsync(id!.Value, 0);",
        ["Pairing"] = "var x = new Webhooks.Pairing(new() { TimeProvider = clock, OnError = _ => { } }); Each(i => x.ReceiveAsync($\"{i / 2}\", new($\"{i / 2}\", i / 6, i % 4 == 0 ? \"paid\" : \"placed\")));",
        ["Stage"] = "object x = idle; var stage = new Stage(options); int left = n; await foreach (var _ in stage.PlayAsync(default)) { if (--left == 0) break; clock.Advance(hour); }",
    };

    [Fact]
    public async Task Ten_times_the_backlog_costs_a_call_at_most_twice_the_candidates()
    {
        Dictionary<string, string> files = SampleFiles();
        CSharpCompilation source = CompiledClasses.Source([Surroundings, Drivers()])
            .AddReferences(MetadataReference.CreateFromFile(typeof(JoinGen.Coordination.Term).Assembly.Location))
            .AddReferences(Assemblies.StartingWith("Microsoft.EntityFrameworkCore."))
            .AddSyntaxTrees(files.Select(file => UserProject.Parse(file.Value, file.Key)));
        Diagnostic[] diagnostics = [.. await source.WithAnalyzers(UserProject.Analyzers).GetAnalyzerDiagnosticsAsync()];
        string[] searching = [.. diagnostics.Where(found => found.Id == "JG2011").Select(found => NameOf(found.Location.SourceTree!.FilePath)).Distinct()];
        IEnumerable<string> withRules = files.Where(file => file.Value.Contains("[When(", StringComparison.Ordinal)).Select(file => NameOf(file.Key));

        // Collisions is a multimethod, which stores nothing.
        Assert.Equal(["Bank", "DiningPhilosophers", "Formula"], searching.Order());
        Assert.Empty(withRules.Except([.. Samples.Keys, .. searching, "Collisions"]));

        Assembly assembly = TryCounter.Load(source);
        FieldInfo tries = assembly.GetType("Tally")!.GetField("Tries")!;
        foreach (MethodInfo driver in assembly.GetType("Drivers")!.GetMethods(BindingFlags.Public | BindingFlags.Static))
        {
            double small = await TriesAsync(200);
            double large = await TriesAsync(2_000);
            Assert.True(large <= (2 * small) + 2, $"{driver.Name}: {small:F1} tries for each call, and then {large:F1}.");

            async Task<double> TriesAsync(int backlog)
            {
                tries.SetValue(null, 0L);
                await ((Task)driver.Invoke(null, [backlog])!).WaitAsync(TimeSpan.FromMinutes(1));
                return (long)tries.GetValue(null)! / (double)backlog;
            }
        }
    }

    private static string NameOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static Dictionary<string, string> SampleFiles() => Directory.EnumerateFiles(ManualTests.PathOf("samples"), "*.cs", SearchOption.AllDirectories)
        .Where(path => !path.Split(Path.DirectorySeparatorChar).Intersect(["obj", "Cluster"]).Any() && !NeedTheirHost.Contains(NameOf(path)))
        .ToDictionary(path => path, File.ReadAllText);

    private static string Drivers() => $$"""
        using Classics;
        using JoinGen.Samples.Web;
        using Shop;

        public static class Drivers
        {
            static Term SumOf(int n) => n == 1 ? new Number(1) : new Sum(SumOf(n / 2), SumOf(n - (n / 2)));
            {{string.Concat(Samples.Select(sample => Driver(sample.Key, sample.Value)))}}
        }
        """;

    private static string Driver(string name, string code) => $$"""
        public static async Task Drive{{name}}(int n)
        {
            var (gate, clock, hour) = (new TaskCompletionSource(), new Microsoft.Extensions.Time.Testing.FakeTimeProvider(), TimeSpan.FromHours(1));
            var options = new JoinOptions { TimeProvider = clock };
            var idle = new UrgentFirst<int>();
            void Each(Action<int> call) => Enumerable.Range(0, n).ToList().ForEach(call);
            {{code}}
            gate.SetResult();
            await Joins.Of(x).WhenIdleAsync();
            clock.Advance(hour);
            await Joins.Of(x).DrainAsync();
        }
        """;
}
