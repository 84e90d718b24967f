namespace JoinGen.Runtime.Tests.Isolated;

/// <summary>The pool may not grow to help: what these tests wait for would otherwise never come.</summary>
public sealed partial class FairnessTests
{
    [Theory]
    [InlineData("alone")]
    [InlineData("forking")]
    [InlineData("with state")]
    [InlineData("awaiting")]
    public Task Endless_cycles_let_each_other_and_unrelated_work_run(string shape) => OwnProcess.RunAsync(RunCycles, shape);

    [Theory]
    [InlineData("by the requests")]
    [InlineData("from outside")]
    public Task A_pool_full_of_blocked_callers_finishes(string deposits) => OwnProcess.RunAsync(BlockPool, deposits);

    private static void RunCycles(string shape)
    {
        Assert.True(ThreadPool.SetMaxThreads(Environment.ProcessorCount, Environment.ProcessorCount));
        Cycle[] cycles = [.. Enumerable.Range(0, 20 * Environment.ProcessorCount).Select(_ => new Cycle())];
        foreach (Cycle cycle in cycles)
        {
            cycle.Start(shape);
        }

        Waiting.Until(() => cycles.All(cycle => cycle.Steps > 1000));
        Assert.True(Task.Run(() => { }).Wait(Waiting.Patience));
    }

    private static void BlockPool(string deposits)
    {
        int requests = 500 * Environment.ProcessorCount;
        Assert.True(ThreadPool.SetMaxThreads(requests / 10, requests / 10));
        var account = new Account();
        using var go = new ManualResetEventSlim();
        Task[] all = [.. Enumerable.Range(0, requests).Select(_ => Task.Run(() =>
        {
            go.Wait();
            if (deposits == "by the requests")
            {
                account.Deposit(1);
            }

            account.Read();
        }))];

        // This rule has the state, and is queued behind all the requests.
        account.Deposit(1);
        go.Set();
        Assert.True(Task.WaitAll(all, Waiting.Patience));
        Assert.Equal(deposits == "by the requests" ? requests + 1 : 1, account.Read());
    }

    private sealed partial class Cycle
    {
        private long steps;

        public long Steps => Volatile.Read(ref steps);

        public void Start(string shape)
        {
            Action start = shape switch
            {
                "alone" => Step,
                "forking" => Fork,
                "with state" => () => Turn(0),
                _ => () => _ = Task.WhenAll(PlayAsync(), PlayAsync()),
            };
            start();
        }

        [Join] private partial void Step();
        [Join] private partial void Fork();
        [Join] private partial void Aside();
        [Join(State = true)] private partial void Turn(int n);
        [Join] private partial ValueTask MeetAsync();

        [When("Step()")]
        private void OnStep()
        {
            steps++;
            Step();
        }

        [When("Fork()")]
        private void OnFork()
        {
            Aside();
            Fork();
        }

        [When("Aside()")]
        private void OnAside() => Interlocked.Increment(ref steps);

        [When("Turn(n)")]
        private void OnTurn(int n)
        {
            steps++;
            Turn(n + 1);
        }

        [When("MeetAsync() & MeetAsync()")]
        private static void Meet() { }

        private async Task PlayAsync()
        {
            while (true)
            {
                await MeetAsync();
                Interlocked.Increment(ref steps);
            }
        }
    }

    private sealed partial class Account
    {
        public Account() => Balance(0);

        [Join] public partial void Deposit(int amount);
        [Join] public partial int Read();
        [Join(State = true)] private partial void Balance(int total);

        [When("Deposit(amount) & Balance(total)")]
        private void Add(int amount, int total) => Balance(checked(total + amount));

        [When("Read() & Balance(total)")]
        private int Get(int total)
        {
            Balance(total);
            return total;
        }
    }
}
