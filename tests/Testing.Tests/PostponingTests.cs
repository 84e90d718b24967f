namespace JoinGen.Testing.Tests;

/// <summary>Tasks leave their calls to be made later, on one thread, and nobody can tell.</summary>
public sealed partial class PostponingTests
{
    private static readonly ExplorerOptions Unreduced = new() { Reduce = false };

    [Fact]
    public void A_scenario_that_never_blocks_runs_on_one_thread()
    {
        List<HashSet<int>> threadsOfRuns = [];
        Exploration result = Explorer.Explore(scenario =>
        {
            var desk = new Desk();
            threadsOfRuns.Add(desk.Threads);
            return Task.WhenAll(StartClerk(scenario, desk, 1), StartClerk(scenario, desk, 2));
        });

        Assert.True(result.IsComplete);

        // The first schedule runs plainly, for comparison.
        Assert.True(threadsOfRuns.Count > 10);
        Assert.All(threadsOfRuns.Skip(1), threads => Assert.Single(threads));
    }

    [Fact]
    public void So_does_one_that_counts_in_a_shared_variable_and_asserts()
    {
        List<HashSet<int>> threadsOfRuns = [];
        Exploration result = Explorer.Explore(scenario =>
        {
            var desk = new Desk();
            int holders = 0;
            threadsOfRuns.Add(desk.Threads);
            desk.Put(0);
            async Task HoldAsync()
            {
                int item = await desk.Take();
                Assert.Equal(1, ++holders);
                await Task.Yield();
                holders--;
                desk.Put(item);
                desk.Stamp();
            }

            return Task.WhenAll(scenario.Spawn(HoldAsync), scenario.Spawn(HoldAsync));
        });

        Assert.True(result.IsComplete);
        Assert.All(threadsOfRuns.Skip(1), threads => Assert.Single(threads));
    }

    [Fact]
    public void Each_pair_of_tasks_with_a_shared_variable_has_the_outcomes_of_the_plain_search()
    {
        int count = Sharers(new Desk(), new Cell()).Length;
        int varied = 0;
        foreach ((int first, int second) in Enumerable.Range(0, count).SelectMany(first => Enumerable.Range(first, count - first).Select(second => (first, second))))
        {
            async Task RunAsync(Scenario scenario)
            {
                var desk = new Desk();
                var cell = new Cell();
                desk.Put(1);
                desk.Put(2);
                Func<Task>[] tasks = Sharers(desk, cell);
                await Task.WhenAll(scenario.Spawn(tasks[first]), scenario.Spawn(tasks[second]));
                scenario.Observe($"{first} {second}: {cell.Value} {string.Join(" ", Joins.Of(desk).Pending())}");
            }

            string[] outcomes = Explorer.Explore(RunAsync).CompleteOutcomes();
            Assert.Equal(Explorer.Explore(RunAsync, Unreduced).CompleteOutcomes(), outcomes);
            varied += outcomes.Length > 1 ? 1 : 0;
        }

        Assert.True(varied > count * count / 4);
    }

    [Theory]
    [InlineData("awaited")]
    [InlineData("kept")]
    [InlineData("unawaited")]
    [InlineData("yielding")]
    [InlineData("nested")]
    public void The_outcomes_are_those_of_the_plain_search(string style)
    {
        async Task RunAsync(Scenario scenario)
        {
            var desk = new Desk();
            await Task.WhenAll(Start(style, scenario, desk), StartPutter(scenario, desk));
            scenario.Observe(string.Join(" ", Joins.Of(desk).Pending()));
        }

        Assert.Equal(Explorer.Explore(RunAsync, Unreduced).CompleteOutcomes(), Explorer.Explore(RunAsync).CompleteOutcomes());
    }

    [Fact]
    public void A_call_that_throws_is_caught_by_its_caller() => Assert.Equal(
        ["Put(1)", "Put(2)"],
        Explorer.Explore(async scenario =>
        {
            var desk = new Desk();
            await Task.WhenAll(StartCompetitor(scenario, desk, 1), StartCompetitor(scenario, desk, 2));
            scenario.Observe(Joins.Of(desk).Pending().Single(message => message.Channel == "Put"));
        }).CompleteOutcomes());

    [Fact]
    public void An_endless_loop_of_calls_reaches_the_step_limit() => Assert.Equal(
        FailureKind.StepLimit,
        Explorer.Explore(scenario => StartLoop(scenario, new Desk()), new() { MaxSteps = 500 }).Failure?.Kind);

    /// <summary>Each uses the cell at another place among its calls.</summary>
    private static Func<Task>[] Sharers(Desk desk, Cell cell) =>
    [
        async () => cell.Value += await desk.Take(),
        async () => desk.Put(await desk.Take() + cell.Add(1)),
        async () =>
        {
            desk.Put(3);
            cell.Value *= 2;
        },
        async () =>
        {
            desk.Put(4);
            cell.Add(await desk.Take());
        },
        async () =>
        {
            Send(desk);
            cell.Add(5);
        },
        async () =>
        {
            await SendAsync(desk);
            desk.Put(cell.Value);
        },
        async () =>
        {
            try
            {
                desk.Put(6);
            }
            finally
            {
                cell.Value = 7;
            }
        },
        async () => desk.Put(await TakeAndCount(desk, cell)),
        async () =>
        {
            for (int i = 0; i < 2; i++)
            {
                desk.Put(cell.Value++);
            }
        },
    ];

    private static void Send(Desk desk) => desk.Put(8);

    private static async Task SendAsync(Desk desk) => desk.Put(await desk.Take() + 20);

    private static ValueTask<int> TakeAndCount(Desk desk, Cell cell)
    {
        try
        {
            return desk.Take();
        }
        finally
        {
            cell.Value += 100;
        }
    }

    private static Task StartLoop(Scenario scenario, Desk desk) => scenario.Spawn(() =>
    {
        while (true)
        {
            desk.Put(0);
        }
    });

    private static Task StartClerk(Scenario scenario, Desk desk, int number) => scenario.Spawn(async () =>
    {
        desk.Stamp();
        desk.Put(number);
        await desk.Take();
        desk.Stamp();
    });

    private static Task StartPutter(Scenario scenario, Desk desk) => scenario.Spawn(() =>
    {
        desk.Put(1);
        desk.Put(2);
        return Task.CompletedTask;
    });

    private static Task StartCompetitor(Scenario scenario, Desk desk, int number) => scenario.Spawn(() =>
    {
        try
        {
            desk.Only();
        }
        catch (ChannelFullException)
        {
            desk.Put(number);
        }

        return Task.CompletedTask;
    });

    private static Task Start(string style, Scenario scenario, Desk desk) => style switch
    {
        "awaited" => scenario.Spawn(() => PassOnAsync(desk)),
        "kept" => scenario.Spawn(() => KeepAsync(desk)),
        "unawaited" => scenario.Spawn(() => ForgetAsync(desk)),
        "yielding" => scenario.Spawn(() => YieldAsync(desk)),
        _ => scenario.Spawn(() => NestAsync(desk)),
    };

    private static async Task PassOnAsync(Desk desk) => desk.Put(10 + await desk.Take());

    private static async Task KeepAsync(Desk desk)
    {
        ValueTask<int> taken = desk.Take();
        desk.Put(3);
        desk.Put(10 + await taken);
    }

    private static Task ForgetAsync(Desk desk)
    {
        _ = PassOnAsync(desk);
        desk.Put(3);
        return Task.CompletedTask;
    }

    private static async Task YieldAsync(Desk desk)
    {
        desk.Put(3);
        await Task.Yield();
        desk.Put(4);
    }

    private static async Task NestAsync(Desk desk)
    {
        desk.Put(3);
        await PassOnAsync(desk);
        desk.Put(4);
    }

    private sealed class Cell
    {
        public int Value { get; set; }

        public int Add(int amount) => Value = (Value * 3) + amount;
    }

    private sealed partial class Desk
    {
        public HashSet<int> Threads { get; } = [];

        [Join] public partial void Put(int item);
        [Join] public partial ValueTask<int> Take();
        [Join] public partial void Stamp();
        [Join(Limit = 1)] public partial void Only();
        [Join] public partial void Never();

        [When("Put(item) & Take()")] private static int Pass(int item) => item;
        [When("Only() & Never()")] private static void Clear() { }

#pragma warning disable JG2010 // The explorer runs one rule at a time.
        [When("Stamp()")] private void NoteThread() => Threads.Add(Environment.CurrentManagedThreadId);
#pragma warning restore JG2010
    }
}
