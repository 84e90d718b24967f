using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using CsCheck;
using JoinGen.Compiler.Tests.Docs;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Where no suggestion says that a rule searches, the candidates that a call tries do not grow with the backlog.</summary>
public sealed partial class BacklogTests
{
    private const int ClassesPerShape = 6;
    private const int SmallBacklog = 40;

    /// <summary>For each file of the samples, code that gives its class a backlog of n and then works it off. Each(f) calls f n times.</summary>
    private static readonly Dictionary<string, string> Samples = new()
    {
        ["Recipes/KeyedLock"] = "var x = new KeyedLock<int>(); Each(i => x.AcquireAsync(i % 3)); Each(i => x.Release(i % 3));",
        ["Recipes/LoadingCache"] = "var x = new LoadingCache<int, int>(async (key, _) => { await gate.Task; return key; }, hour); Each(i => x.GetAsync(i % 3));",
        ["Recipes/Sequencer"] = "var x = new Sequencer<int, int>(_ => new(gate.Task)); Each(i => x.Post(i % 3, i)); Each(i => x.Post(i, i));",
        ["Recipes/Throttle"] = "var x = new Throttle<int>(3, _ => new(gate.Task)); Each(x.Post);",
        ["Recipes/RecentItems"] = "var x = new RecentItems<int>(n / 2); Each(x.Put); Each(_ => x.TakeAsync());",
        ["Recipes/RateLimiter"] = "var x = new RateLimiter(n / 2, hour, options); Each(_ => x.WaitAsync());",
        ["Recipes/Retrier"] = "var x = new Retrier<int>(_ => Task.FromResult(false), _ => { }, 2, hour, options); Each(x.Post);",
        ["Recipes/UrgentFirst"] = "var x = new UrgentFirst<int>(); Each(i => x.Put(i % 7, i)); Each(_ => x.TakeAsync());",
        ["Recipes/OrderBook"] = "var x = new OrderBook((_, _) => { }); Each(i => x.Ask(i, i)); Each(i => x.Bid(i - (n / 2), i));",
        ["Recipes/FairSemaphore"] = "var x = new FairSemaphore(0); Each(i => x.AcquireAsync(1 + (i % 5))); Each(_ => x.Release(2));",
        ["BoundedBuffer"] = "var x = new BoundedBuffer<int>(n / 2); Each(i => x.PutAsync(i)); Each(_ => x.TakeAsync());",
        ["Debouncer"] = "var x = new Debouncer<int>(hour, _ => gate.Task, options); Each(x.Signal);",
        ["Batcher"] = "var x = new Batcher<int, int>(Task.FromResult, options); Each(i => x.CallAsync(i));",
        ["AsyncBarrier"] = "var x = new AsyncBarrier(n); Each(_ => x.SignalAndWaitAsync());",
        ["AsyncReaderWriterLock"] = "var x = new AsyncReaderWriterLock(); x.EnterWriteAsync(); Each(_ => x.EnterReadAsync()); x.ExitWrite(); Each(_ => x.ExitRead());",
        ["Cell"] = "var x = new Cell<int>(0); Each(i => x.SetAsync(i)); Each(_ => x.GetAsync());",
        ["SantaClaus"] = "var x = new SantaClaus(_ => gate.Task, _ => gate.Task); Each(i => x.ElfStuckAsync(\"elf\")); Each(i => x.ReindeerBackAsync(\"deer\"));",
        ["TupleSpace"] = "var x = new TupleSpace<int, int>(); Each(i => x.AskAsync(i % 3)); Each(i => x.Tell(i % 3, i)); Each(i => x.NaskAsync(i % 3)); Each(i => x.GetAsync(i % 3));",
    };

    [Fact]
    public async Task Ten_times_the_backlog_costs_a_call_at_most_twice_the_candidates()
    {
        var dice = new Dice(new PCG(18, 0x9E3779B97F4A7C15));
        JoinClass[] all =
        [
            .. from shape in Enum.GetValues<ClassShape>()
               from i in Enumerable.Range(0, ClassesPerShape)
               select RandomClass.Create(dice, $"{shape}{i}", shape, RunMode.Scheduler),
        ];
        Diagnostic[] diagnostics = [.. await CompiledClasses.Source(all).WithAnalyzers(UserProject.Analyzers).GetAnalyzerDiagnosticsAsync()];
        HashSet<string> searching = [.. diagnostics.Where(diagnostic => diagnostic.Id == "JG2011").Select(diagnostic => diagnostic.Location.SourceTree!.FilePath)];
        JoinClass[] classes = Array.FindAll(all, type => !searching.Contains($"{type.Name}.cs"));
        Assert.InRange(classes.Length, all.Length / 4, all.Length * 9 / 10);

        Assembly assembly = LoadCounting(CompiledClasses.Source(classes));
        double[] large = Array.ConvertAll(classes, type => TriesForEachCall(assembly, type, 10 * SmallBacklog));

        Assert.True(large.Count(tries => tries > 0.1) > classes.Length / 4, "Too few classes tried anything.");
        Assert.All(classes.Index(), item =>
        {
            double small = TriesForEachCall(assembly, item.Item, SmallBacklog);
            Assert.True(large[item.Index] <= (2 * small) + 2, $"{small:F1} tries for each call, and then {large[item.Index]:F1}:\n{CSharpText.Of(item.Item)}");
        });
    }

    [Fact]
    public async Task Nor_does_it_in_the_recipes_and_samples()
    {
        IEnumerable<string> drivers = Samples.Select(sample => $$"""
            public static async Task {{Path.GetFileName(sample.Key)}}(int n)
            {
                var (gate, clock, hour) = (new TaskCompletionSource(), new Microsoft.Extensions.Time.Testing.FakeTimeProvider(), TimeSpan.FromHours(1));
                var options = new JoinOptions { TimeProvider = clock };
                void Each(Action<int> call) => Enumerable.Range(0, n).ToList().ForEach(call);
                {{sample.Value}}
                gate.SetResult();
                await Joins.Of(x).WhenIdleAsync();
                clock.Advance(hour);
                await Joins.Of(x).DrainAsync();
            }
            """);
        CSharpCompilation source = CompiledClasses.Source(
        [
            .. Samples.Keys.Select(file => ManualTests.Read($"samples/Classics/{file}.cs")),
            $"using Classics; public static class Drivers {{ {string.Concat(drivers)} }}",
        ]);
        Assert.DoesNotContain(await source.WithAnalyzers(UserProject.Analyzers).GetAnalyzerDiagnosticsAsync(), diagnostic => diagnostic.Id == "JG2011");

        Assembly assembly = LoadCounting(source);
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

    /// <summary>The start of each search for a trigger, and of each turn of a loop that chooses a message or a key.</summary>
    [GeneratedRegex(@"(void Search\(int search, int subject\)|for \(int \w+_(slot|place|first) = .*)\s*\{")]
    private static partial Regex Try { get; }

    private static Assembly LoadCounting(CSharpCompilation source)
    {
        Compilation plain = new UserProject(source).Output;
        Compilation counting = plain.RemoveAllSyntaxTrees()
            .AddSyntaxTrees(plain.SyntaxTrees.Select(tree => UserProject.Parse(Try.Replace(tree.ToString(), "$0 global::System.Threading.Interlocked.Increment(ref global::Tally.Tries);"), tree.FilePath)))
            .AddSyntaxTrees(UserProject.Parse("public static class Tally { public static long Tries; }", "Tally.cs"));
        using var image = new MemoryStream();
        Assert.DoesNotContain(counting.Emit(image).Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }

    /// <summary>Fills one channel after the other, so that each meets a backlog of those before, and then lets all deadlines come at once.</summary>
    private static double TriesForEachCall(Assembly assembly, JoinClass type, int backlog)
    {
        FieldInfo tries = assembly.GetType("Tally")!.GetField("Tries")!;
        tries.SetValue(null, 0L);
        var dice = new Dice(new PCG(1, 1));
        var subject = new CompiledObject(assembly.GetType(type.Name)!);
        foreach (Channel channel in type.Channels)
        {
            for (int call = 0; call < (channel is { Kind: ChannelKind.State, IsKeyed: false } ? 1 : backlog); call++)
            {
                subject.Call(channel, [.. channel.Parameters.Select(part => part == typeof(int) && dice.Percent(50) ? call : dice.Value(part))], default);
                RunRules();
            }
        }

        subject.Advance(TimeSpan.FromSeconds(3));
        RunRules();
        return (long)tries.GetValue(null)! / (double)(backlog * type.Channels.Length);

        void RunRules()
        {
            while (subject.RunScheduledRule())
            {
            }
        }
    }
}
