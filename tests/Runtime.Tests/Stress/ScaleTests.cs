using System.Collections.Concurrent;
using System.Diagnostics;

namespace JoinGen.Runtime.Tests.Stress;

public sealed partial class ScaleTests
{
    private const int Line = 100_000, Million = 1_000_000;

    [Theory]
    [MemberData(nameof(Stocks.Shapes), MemberType = typeof(Stocks))]
    public async Task A_hundred_thousand_waiters_are_served_in_order(string shape)
    {
        IStock stock = Stocks.Create(shape);
        Task<int>[] calls = [.. Enumerable.Range(0, Line).Select(i => stock.Take(i).AsTask())];
        await Threads.Start(() => Enumerable.Range(0, Line).ToList().ForEach(stock.Put));

        Assert.Equal(Enumerable.Range(0, Line).Select(stock.Mark), await Task.WhenAll(calls).Soon());
        await stock.Idle();
        Assert.Empty(stock.Left());
    }

    [Fact]
    public async Task One_state_message_serves_a_hundred_thousand_waiters_in_order()
    {
        var counter = new Counter(null);
        Task<int>[] calls = [.. Enumerable.Range(0, Line).Select(_ => counter.NextAsync())];
        await Threads.Start(() => counter.Count(0));
        Assert.Equal(Enumerable.Range(0, Line), await Task.WhenAll(calls).Soon());
    }

    [Fact]
    public async Task Closing_fails_a_hundred_thousand_waiters()
    {
        var counter = new Counter(null);
        Task<int>[] calls = [.. Enumerable.Range(0, Line).Select(_ => counter.NextAsync())];
        Assert.Empty(await counter.Close());
        await Assert.ThrowsAsync<ObjectDisposedException>(Task.WhenAll(calls).Soon);
        Assert.All(calls, call => Assert.IsType<ObjectDisposedException>(call.Exception?.InnerException));
    }

    [Fact]
    public async Task A_scheduler_that_refuses_a_long_line_of_rules_does_not_deepen_the_stack()
    {
        // Few enough that recursion fails this test, and does not end the process.
        const int Waiters = 60;
        ConcurrentQueue<int> depths = [];
        var counter = new Counter(new JoinOptions
        {
            Scheduler = new ManualScheduler { Refuses = true },
            OnError = _ => depths.Enqueue(new StackTrace().FrameCount),
        });
        Task<int>[] calls = [.. Enumerable.Range(0, Waiters).Select(_ => counter.NextAsync())];
        await Threads.Start(() => counter.Count(0));

        await Assert.ThrowsAsync<TaskSchedulerException>(Task.WhenAll(calls).Soon);
        Assert.InRange(depths.Max() - depths.Min(), 0, 4 * Waiters);
    }

    [Theory]
    [InlineData("one atom")]
    [InlineData("state")]
    [InlineData("two objects")]
    [InlineData("async")]
    [InlineData("passing on")]
    public async Task An_inline_chain_of_a_million_keeps_the_stack_bounded(string shape)
    {
        Chain chain = new(), partner = new() { Partner = chain };
        chain.Partner = partner;
        Action<int> start = shape switch
        {
            "one atom" => chain.Alone,
            "state" => chain.WithState,
            "two objects" => chain.Across,
            "async" => chain.Awaiting,
            _ => chain.PassedOn,
        };
        await Threads.Start(() => start(Million));
        await chain.Idle();
        await partner.Idle();
        Assert.Equal(shape == "state" ? ["Done()", $"Steps({Million})"] : ["Done()", "Steps(0)"], chain.Pending());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Many_pool_threads_that_block_on_one_state_each_get_their_own_numbers(bool isSimple)
    {
        const int Callers = 32, Each = 2000;
        var counter = new Counter(null);
        counter.Count(0);
        int[][] numbers = await Task.WhenAll(Enumerable.Range(0, Callers).Select(_ =>
            Task.Run(() => Enumerable.Range(0, Each).Select(_ => isSimple ? counter.Next() : counter.NextSlowly()).ToArray()))).Soon();

        Assert.Equal(Enumerable.Range(0, Callers * Each), numbers.SelectMany(each => each).Order());
        Assert.Equal([$"Count({Callers * Each})"], counter.Pending());
    }

    private sealed partial class Counter(JoinOptions? options)
    {
        [Join(State = true)] public partial void Count(int n);
        [Join] public partial int Next();
        [Join] public partial int NextSlowly();
        [Join] public partial Task<int> NextAsync();

        [When("Count(n) & Next()"), When("Count(n) & NextAsync()")]
        private int Increment(int n)
        {
            Count(n + 1);
            return n;
        }

        [When("Count(n) & NextSlowly()")]
        private int IncrementSlowly(int n)
        {
            Thread.SpinWait(10);
            Count(n + 1);
            return n;
        }
    }

    private sealed partial class Chain
    {
        public Chain() => Steps(0);

        public Chain? Partner { get; set; }

        [Join] public partial void Alone(int left);
        [Join] public partial void WithState(int left);
        [Join] public partial void Across(int left);
        [Join] public partial void Awaiting(int left);
        [Join] public partial void PassedOn(int left);
        [Join(State = true)] private partial void Steps(int steps);
        [Join] private partial void Done();

        [When("Alone(0)", Inline = true), When("WithState(0)", Inline = true), When("Across(0)", Inline = true)]
        [When("Awaiting(0)", Inline = true), When("PassedOn(0)", Inline = true)]
        private void Finish() => Done();

        [When("Alone(left)", Inline = true)]
        private void Step(int left) => Alone(left - 1);

        [When("Steps(steps) & WithState(> 0 and left)", Inline = true)]
        private void CountStep(int steps, int left)
        {
            WithState(left - 1);
            Steps(steps + 1);
        }

        [When("Across(left)", Inline = true)]
        private void Cross(int left) => Partner!.Across(left - 1);

        [When("Awaiting(left)", Inline = true)]
        private async ValueTask StepAsync(int left)
        {
            await Task.CompletedTask;
            Awaiting(left - 1);
        }

        // Not marked inline, but simple enough for the generator to treat it so.
        [When("PassedOn(left)")]
        private void PassOn(int left) => PassedOn(left - 1);
    }
}
