using CsCheck;

namespace JoinGen.Testing.Tests;

public sealed class CountingTests
{
    [Theory]
    [InlineData(2, 1, 2)]
    [InlineData(2, 3, 20)]
    [InlineData(3, 2, 90)]
    [InlineData(4, 1, 24)]
    public void Tasks_that_send_to_one_queue_give_every_interleaving(int tasks, int sends, int interleavings)
    {
        async Task Send(Scenario scenario)
        {
            var queue = new Queue();
            await Task.WhenAll(Enumerable.Range(0, tasks).Select(task => scenario.Do(() => Enumerable.Range(task * 10, sends).ToList().ForEach(queue.Put))));
            scenario.Observe(queue);
        }

        Exploration reduced = Explorer.Explore(Send), full = Explorer.Explore(Send, new ExplorerOptions { Reduce = false });

        Assert.Equal(interleavings, reduced.CompleteOutcomes().Length);
        Assert.Equal(reduced.CompleteOutcomes(), full.CompleteOutcomes());
        Assert.Equal(interleavings, reduced.Schedules);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Tasks_on_separate_objects_cost_one_schedule(bool awaitsAllAtOnce)
    {
        Exploration result = Explorer.Explore(async scenario =>
        {
            Account[] accounts = [.. Enumerable.Range(0, 5).Select(_ => new Account(10))];
            Task[] tasks = [.. accounts.Select(account => scenario.Spawn(async () => await account.Withdraw(await account.TryWithdraw(3) ? 1 : 2)))];
            foreach (Task task in awaitsAllAtOnce ? [Task.WhenAll(tasks)] : tasks)
            {
                await task;
            }

            scenario.Observe(accounts.Sum(account => account.Read()));
        }, new ExplorerOptions { AssumeNoSharedVariables = true });

        Assert.Equal(["30"], result.CompleteOutcomes());
        Assert.Equal(1, result.Schedules);
    }

    [Fact]
    public void Every_choice_is_tried() => Assert.Equal(
        ["0, 0", "0, 1", "1, 0", "1, 1", "2, 0", "2, 1"],
        Explorer.Explore(async scenario =>
        {
            scenario.Observe(scenario.Choose(3));
            await scenario.Do(() => scenario.Observe(scenario.Choose(2)));
        }).CompleteOutcomes());

    [Fact]
    public void Without_reduction_a_race_on_a_plain_variable_is_found() => Assert.Equal(
        ["1", "2"],
        Explorer.Explore(
            async scenario =>
            {
                int shared = 0;
                await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => scenario.Do(() =>
                {
                    int seen = shared;
                    new Queue().Put(0);
                    shared = seen + 1;
                })));
                scenario.Observe(shared);
            },
            new ExplorerOptions { Reduce = false }).CompleteOutcomes());

    [Fact]
    public void Where_tasks_share_no_variables_assuming_so_changes_no_set_of_outcomes()
    {
        Gen<int[][]> programs = Gen.OneOf(Gen.Int[0, RandomScenario.Operations - 1].Array[1, 2].Array[2], Gen.Int[0, RandomScenario.Operations - 1].Array[1].Array[3]);
        int varied = 0;
        for (uint seed = 1; seed <= 120; seed++)
        {
            int[][] program = programs.Generate(new PCG(seed, seed * 0x9E3779B97F4A7C15), null, out _);
            string[] reduced = Explorer.Explore(scenario => new RandomScenario(scenario).RunAsync(program), new ExplorerOptions { AssumeNoSharedVariables = true }).CompleteOutcomes();
            Exploration full = Explorer.Explore(scenario => new RandomScenario(scenario).RunAsync(program), new ExplorerOptions { Reduce = false, MaxSchedules = 1500 });
            full.ThrowIfFailed();

            // Where the full search is too long for a test, it still must find nothing that the reduced one misses.
            Assert.True(
                full.IsComplete ? full.Outcomes.SetEquals(reduced) : full.Outcomes.IsSubsetOf(reduced),
                $"{string.Join(" | ", program.Select(task => string.Join(",", task)))} misses:\n{string.Join("\n", full.Outcomes.Except(reduced))}");
            varied += full.IsComplete && reduced.Length > 1 ? 1 : 0;
        }

        Assert.InRange(varied, 30, 120);
    }

    private sealed class RandomScenario(Scenario scenario)
    {
        public const int Operations = 11;

        private readonly Queue[] queues = [new(), new()];
        private readonly Account account = new(5);
        private readonly Shop shop = new(scenario.Observe);

        public async Task RunAsync(int[][] program)
        {
            using var cancellation = new CancellationTokenSource();
            List<string>[] logs = [.. program.Select(_ => new List<string>())];
            await scenario.All(program.Length, async task =>
            {
                foreach (int operation in program[task])
                {
                    logs[task].Add(await DoAsync(operation, task, cancellation));
                }
            });
            scenario.Observe($"{string.Join("/", logs.Select(log => string.Join(".", log)))} [{queues[0]}] [{queues[1]}] {account.Read()}");
        }

        private async Task<string> DoAsync(int operation, int task, CancellationTokenSource cancellation)
        {
            switch (operation)
            {
                case 0 or 1:
                    queues[operation].Put(task);
                    return "put";
                case 2:
                    queues[0].Put(task);
                    return $"{queues[0].TakeBlocking()}";
                case 3:
                    return $"{await account.TryWithdraw(3)}";
                case 4:
                    return $"{account.Read()}";
                case 5:
                    cancellation.Cancel();
                    return "cancel";
                case 6:
                    return $"{queues[1].Take(cancellation.Token).AsTask().IsCanceled}";
                case 7:
                    shop.Placed(1);
                    return "placed";
                case 8:
                    shop.Paid(1);
                    return "paid";
                case 9:
                    queues[scenario.Choose(2)].Put(7);
                    return "chose";
                default:
                    await Joins.Of(shop).WhenIdleAsync();
                    return $"{Joins.Of(shop).Pending().Count}";
            }
        }
    }
}
