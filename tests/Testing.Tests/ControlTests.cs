namespace JoinGen.Testing.Tests;

/// <summary>What the explorer owns, what escapes it, and its limits.</summary>
public sealed partial class ControlTests
{
    private static int runs;

    public static TheoryData<string> Escapes => ["delay", "thread", "timer", "wait", "scheduler", "counter", "shared"];

    [Theory]
    [InlineData("value task")]
    [InlineData("task")]
    [InlineData("no context")]
    [InlineData("task, no context")]
    [InlineData("blocking")]
    public void Every_kind_of_caller_is_resumed_under_control(string kind) => Assert.Equal(
        ["1 2", "2 1"],
        Explorer.Explore(async scenario =>
        {
            var queue = new Queue();
            int[] taken = new int[2];
            Task consumers = scenario.All(2, async i => taken[i] = kind switch
            {
                "value task" => await queue.Take(),
                "task" => await queue.TakeTask(),
                "no context" => await queue.Take().ConfigureAwait(false),
                "task, no context" => await queue.TakeTask().ConfigureAwait(false),
                _ => queue.TakeBlocking(),
            });
            queue.Put(1);
            queue.Put(2);
            await consumers;
            scenario.Observe(string.Join(" ", taken));
        }).CompleteOutcomes());

    [Fact]
    public void A_timer_may_go_off_at_any_step_or_not_at_all()
    {
        Exploration paid = Explorer.Explore(scenario =>
        {
            var shop = new Shop(scenario.Observe);
            return Task.WhenAll(scenario.Do(() => shop.Placed(1)), scenario.Do(() => shop.Paid(1)));
        });
        Exploration unpaid = Explorer.Explore(scenario => scenario.Do(() => new Shop(scenario.Observe).Placed(1)));

        Assert.Equal(["expired", "shipped"], paid.CompleteOutcomes());
        Assert.Empty(paid.UnfiredRules);
        Assert.Equal(["", "expired"], unpaid.CompleteOutcomes());
        Assert.Equal(["Ship"], unpaid.UnfiredRules);
    }

    [Fact]
    public void Closing_races_with_calls_and_rules() => Assert.Equal(
        ["left 0, got 1", "left 1, got closed"],
        Explorer.Explore(async scenario =>
        {
            var queue = new Queue();
            queue.Put(1);
            string got = "closed";
            Task taker = scenario.Spawn(async () => await Record.ExceptionAsync(async () => got = $"{await queue.Take()}"));
            int left = (await Joins.Of(queue).CloseAsync()).Count;
            await taker;
            scenario.Observe($"left {left}, got {got}");
        }).CompleteOutcomes());

    [Fact]
    public void An_exception_fails_the_schedule_unless_someone_catches_it()
    {
        static Task Throw() => throw new FormatException("bad");

        Assert.Equal(["bad"], Explorer.Explore(async scenario => scenario.Observe((await Record.ExceptionAsync(() => scenario.Spawn(Throw))).Message)).CompleteOutcomes());
        Assert.IsType<FormatException>(Explorer.Explore(scenario => Task.FromResult(scenario.Spawn(Throw).Id)).Failure?.Exception);
        Assert.Contains(
            "Rule Ship failed on Placed(1) & Paid(1)",
            Explorer.Explore(scenario => scenario.Do(() =>
            {
                var shop = new Shop(_ => Throw());
                shop.Paid(1);
                shop.Placed(1);
            })).Failure?.Trace,
            StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Escapes))]
    public void A_scenario_that_escapes_is_uncontrolled(string how)
    {
        var outside = new Queue();
        Exploration result = Explorer.Explore(
            async scenario =>
            {
                var queue = new Queue();
                switch (how)
                {
                    case "delay":
                        await Task.Delay(TimeSpan.FromMilliseconds(20), TimeProvider.System);
                        break;
                    case "thread":
                        var thread = new Thread(() => queue.Put(1));
                        thread.Start();
                        thread.Join();
                        break;
                    case "timer":
                        await queue.Take(new CancellationTokenSource(20).Token);
                        break;
                    case "wait":
                        _ = queue.TakeTask().Wait(TimeSpan.FromMinutes(1));
                        break;
                    case "scheduler":
                        new Scheduled(new JoinOptions { Scheduler = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler }).Go();
                        break;
                    case "counter":
                        scenario.Observe(Interlocked.Increment(ref runs));
                        break;
                    default:
                        outside.Put(1);
                        break;
                }
            },
            new ExplorerOptions { OutsideWorkTimeout = TimeSpan.FromSeconds(how == "wait" ? 0 : 60) });

        Assert.Equal((FailureKind.Uncontrolled, false), (result.Failure?.Kind, result.IsComplete));
    }

    [Fact]
    public void A_search_that_is_cut_short_says_so_and_has_still_looked_widely()
    {
        Exploration result = Explorer.Explore(
            async scenario =>
            {
                var queue = new Queue();
                await Task.WhenAll(Enumerable.Range(0, 4).Select(task => scenario.Do(() => Enumerable.Repeat(task, 6).ToList().ForEach(queue.Put))));
                scenario.Observe(await queue.Take());
            },
            new ExplorerOptions { MaxSchedules = 60 });

        Assert.Equal((false, 60, null), (result.IsComplete, result.Schedules, result.Failure));
        Assert.Equal(["0", "1", "2", "3"], result.Outcomes);
    }

    [Fact]
    public void A_task_that_polls_is_no_livelock()
    {
        Exploration result = Explorer.Explore(
            scenario =>
            {
                var account = new Account(1);
                return Task.WhenAll(scenario.Do(() => SpinWait.SpinUntil(() => account.Read() == 0)), scenario.Spawn(() => account.Withdraw(1).AsTask()));
            },
            new ExplorerOptions { MaxSteps = 30, MaxSchedules = 20 });

        Assert.Equal((false, null), (result.IsComplete, result.Failure));
    }

    [Fact]
    public void Explorations_in_parallel_do_not_disturb_each_other_or_ordinary_objects() => Parallel.For(0, 4, _ =>
    {
        var ordinary = new Queue();
        Exploration result = Explorer.Explore(async scenario =>
        {
            var queue = new Queue();
            await Task.WhenAll(Enumerable.Range(0, 3).Select(task => scenario.Do(() => queue.Put(task))));
            scenario.Observe(queue);
        });
        ordinary.Put(1);

        Assert.Equal((6, 1), (result.CompleteOutcomes().Length, ordinary.TakeBlocking()));
    });

    [Fact]
    public void Bad_input_is_refused()
    {
        Assert.Contains("is not a schedule", Assert.Throws<FormatException>(() => Explorer.Replay("1, 2", _ => Task.CompletedTask)).Message, StringComparison.Ordinal);
        Assert.Equal(FailureKind.Uncontrolled, Explorer.Replay("s9", scenario => Task.FromResult(scenario.Choose(2))).Failure?.Kind);
        Assert.Throws<ArgumentOutOfRangeException>(() => new ExplorerOptions { MaxSchedules = 0 });
        Assert.IsType<ArgumentOutOfRangeException>(Explorer.Explore(scenario => Task.FromResult(scenario.Choose(0))).Failure?.Exception);
    }

    private sealed partial class Scheduled(JoinOptions options)
    {
        [Join] public partial void Go();

        [When("Go()")] private void Run() { }
    }
}
