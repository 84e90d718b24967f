namespace JoinGen.Testing.Tests;

/// <summary>The default search skips only what it knows to be the same.</summary>
public sealed partial class ReductionTests
{
    [Theory]
    [InlineData(4, false, 1)]
    [InlineData(8, false, 1)]
    [InlineData(4, true, 24)]
    public void Independent_orders_commute_and_rules_that_write_do_not(int count, bool logs, int schedules)
    {
        Exploration result = Explorer.Explore(scenario =>
        {
            var orders = new Orders();
            return Task.WhenAll(Enumerable.Range(0, count).Select(id => scenario.Do(() =>
            {
                orders.Placed(id);
                orders.Paid(id, logs);
            })));
        });

        Assert.Single(result.CompleteOutcomes());
        Assert.InRange(result.Schedules, 1, logs ? 1_000 : schedules);
        Assert.True(result.Schedules >= schedules);
    }

    [Fact]
    public void Listing_the_pending_messages_shows_the_order_of_different_keys() => Assert.Equal(
        ["Placed(0) Placed(1)", "Placed(1) Placed(0)"],
        Explorer.Explore(async scenario =>
        {
            var orders = new Orders();
            await Task.WhenAll(scenario.Do(() => orders.Placed(0)), scenario.Do(() => orders.Placed(1)));
            scenario.Observe(string.Join(" ", Joins.Of(orders).Pending()));
        }).CompleteOutcomes());

    [Fact]
    public void A_lock_that_admits_two_is_found_by_a_plain_counter() => Assert.IsType<InvalidOperationException>(
        Explorer.Explore(scenario =>
        {
            var gate = new BrokenLock();
            int inside = 0;
            return scenario.All(2, async _ =>
            {
                await gate.AcquireAsync("a");
                if (++inside > 1)
                {
                    throw new InvalidOperationException("Two holders.");
                }

                await Task.Yield();
                inside--;
                gate.Release("a");
            });
        }).Failure?.Exception);

    [Fact]
    public void A_rule_may_run_before_the_constructor_that_fired_it_has_set_its_field() => Assert.Equal(
        ["0", "5"],
        Explorer.Explore(async scenario => scenario.Observe(await new Hasty(5).SeenAsync())).CompleteOutcomes());

    [Fact]
    public void A_schedule_of_version_0_1_0_replays() => Assert.Equal(
        FailureKind.Deadlock,
        Explorer.Replay("sb1", scenario =>
        {
            var table = new Table(2);
            return scenario.All(2, async left =>
            {
                await table.Take(left);
                await table.Take(1 - left);
                table.Fork(left);
                table.Fork(1 - left);
            });
        }).Failure?.Kind);

    [Fact]
    public void On_random_scenarios_with_shared_variables_the_outcomes_and_failures_are_those_of_the_full_search()
    {
        int rounds = int.Parse(Environment.GetEnvironmentVariable("JOINGEN_REFERENCE_ROUNDS") ?? "200", System.Globalization.CultureInfo.InvariantCulture);
        int varied = 0;
        int failed = 0;
        int shortened = 0;
        for (int seed = 1; seed <= rounds; seed++)
        {
            var random = new Random(seed);
            int tasks = random.Next(2, 4);
            int[][] program = [.. Enumerable.Range(0, tasks).Select(_ => Enumerable.Range(0, random.Next(1, 5 - tasks)).Select(_ => random.Next(Operations)).ToArray())];
            Exploration reduced = Explorer.Explore(scenario => RunAsync(scenario, program), new() { OutsideWorkTimeout = TimeSpan.Zero });
            Exploration full = Explorer.Explore(scenario => RunAsync(scenario, program), new() { OutsideWorkTimeout = TimeSpan.Zero, Reduce = false, MaxSchedules = 2_000 });

            string context = $"Seed {seed}: {string.Join(" | ", program.Select(task => string.Join(",", task)))}\n{reduced}\n{full}\n{string.Join("\n", full.Outcomes.Except(reduced.Outcomes))}";
            bool isDecided = full.IsComplete || full.Failure is not null;
            Assert.True(!isDecided || full.Failure?.Kind == reduced.Failure?.Kind, context);
            Assert.True(reduced.Failure?.Kind == FailureKind.Exception || (reduced.IsComplete && full.Outcomes.IsSubsetOf(reduced.Outcomes)), context);
            Assert.True(!full.IsComplete || full.Outcomes.SetEquals(reduced.Outcomes), context);
            varied += reduced.Outcomes.Count > 1 ? 1 : 0;
            failed += reduced.Failure is null ? 0 : 1;
            shortened += reduced.IsComplete && reduced.Schedules < full.Schedules ? 1 : 0;
        }

        Assert.True(varied > rounds / 8 && failed > 0 && shortened > rounds / 2, $"{varied} varied, {failed} failed, {shortened} shortened.");
    }

    private const int Operations = 16;

    /// <summary>Each operation is a lambda of its own, so that the tasks differ in what the explorer can know about them.</summary>
    private static async Task RunAsync(Scenario scenario, int[][] program)
    {
        var orders = new Orders();
        var shop = new Shop(scenario.Observe);
        var queue = new Queue();
        int shared = 0;
        int[] cells = new int[1];
        Task? last = null;
        Action Operation(int number) => Pick(number, orders, shop, queue) ?? number switch
        {
            7 => () => shared = (shared * 2) + 1,
            8 => () => queue.Put(shared),
            9 => () => cells[0] += 1 + shared,
            10 => () => orders.Limit = 5,
            11 => () => queue.Put(orders.Shipped.Count),
            12 => () => queue.Put(last?.IsCompleted == true ? 9 : 8),
            13 => () => ArgumentOutOfRangeException.ThrowIfGreaterThan(cells[0] + orders.Limit, 1),
            14 => () => _ = Task.Delay(1000).ContinueWith(_ => shared += 10, TaskContinuationOptions.ExecuteSynchronously),
            _ => () => queue.Put(scenario.Choose(2)),
        };

        Task[] tasks = [.. program.Select(task => scenario.Do(task.Select(Operation).Aggregate(Then)))];
        last = tasks[^1];
        await Task.WhenAll(tasks);
        scenario.Observe($"{shared} {cells[0]} [{string.Join(" ", orders.Shipped)}] [{queue}] [{string.Join(" ", Joins.Of(orders).Pending())}]");
    }

    private static Action? Pick(int number, Orders orders, Shop shop, Queue queue) => number switch
    {
        0 => Then(() => orders.Placed(0), () => orders.Paid(0, true)),
        1 => () => orders.Placed(1),
        2 => () => orders.Paid(1, true),
        3 => () => orders.Offer(3),
        4 => () => shop.Placed(1),
        5 => () => shop.Paid(1),
        6 => () => queue.Put(7),
        _ => null,
    };

    private static Action Then(Action first, Action second) => () =>
    {
        first();
        second();
    };

    private sealed partial class Orders
    {
        public List<int> Shipped { get; } = [];

        public int Limit { get; set; }

        [Join] public partial void Placed(int id);
        [Join] public partial void Paid(int id, bool logs);
        [Join] public partial void Offer(int price);

        [When("Placed(id) & Paid(id, true)")] private void ShipAndLog(int id) => Shipped.Add(id);
        [When("Placed(id) & Paid(id, false)")] private void Ship() { }
        [When("Offer(< this.Limit)")] private void Accept() { }
    }

    private sealed partial class BrokenLock
    {
        [Join] public partial Task AcquireAsync(string key);
        [Join] public partial void Release(string key);
        [Join] private partial void Held(string key);

        [When("AcquireAsync(key) & !Held(key)")] private void Take(string key) => Held(key);
        [When("Release(key) & Held(key)")] private static void Give() { }
    }

    private sealed partial class Hasty
    {
        private readonly int value;

        public Hasty(int value)
        {
            Look();
            Pause();
            this.value = value;
        }

        [Join] public partial Task<int> SeenAsync();
        [Join] private partial void Look();
        [Join] private partial void Pause();
        [Join] private partial void Seen(int value);

        [When("Look()")] private void OnLook() => Seen(value);
        [When("Pause()")] private static void OnPause() { }
        [When("SeenAsync() & Seen(seen)")] private static int Tell(int seen) => seen;
    }
}
