using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Stress;

public sealed partial class RaceTests
{
    [Theory]
    [MemberData(nameof(Stocks.Shapes), MemberType = typeof(Stocks))]
    public async Task A_caller_that_cancels_during_a_match_gets_the_item_or_leaves_it(string shape)
    {
        const int Rounds = 2000;
        IStock[] stocks = [.. Enumerable.Range(0, Rounds).Select(_ => Stocks.Create(shape))];
        CancellationTokenSource[] sources = [.. stocks.Select(_ => new CancellationTokenSource())];
        Task<int>[] calls = [.. stocks.Select((stock, i) => stock.Take(i, sources[i].Token).AsTask())];

        await Threads.Race(Rounds, i => stocks[i].Put(i), i => sources[i].Cancel());

        for (int i = 0; i < Rounds; i++)
        {
            int[] taken = await Outcomes<OperationCanceledException>([calls[i]]);
            await stocks[i].Idle();
            Assert.Equal([stocks[i].Mark(i)], taken.Concat(stocks[i].Left()));
        }
    }

    [Theory]
    [MemberData(nameof(Stocks.Shapes), MemberType = typeof(Stocks))]
    public async Task Calling_cancelling_and_matching_at_once_on_one_object_loses_nothing(string shape)
    {
        const int Rounds = 2000;
        IStock stock = Stocks.Create(shape);
        CancellationTokenSource[] sources = [.. Enumerable.Range(0, Rounds).Select(_ => new CancellationTokenSource())];
        var calls = new Task<int>[Rounds];

        await Threads.Race(Rounds, i => calls[i] = stock.Take(i, sources[i].Token).AsTask(), i => sources[i].Cancel(), stock.Put);

        int[] taken = await Outcomes<OperationCanceledException>(calls);
        await stock.Idle();
        Assert.Equal(Enumerable.Range(0, Rounds).Select(stock.Mark), taken.Concat(stock.Left()).Order());
    }

    [Theory]
    [MemberData(nameof(Stocks.Shapes), MemberType = typeof(Stocks))]
    public async Task Producers_and_consumers_pass_every_item_once(string shape)
    {
        const int Pairs = 4, Each = 10_000;
        IStock stock = Stocks.Create(shape);
        var taken = new ConcurrentQueue<int>();
        IEnumerable<Task> consumers = Enumerable.Range(0, Pairs).Select(pair => Task.Run(async () =>
        {
            for (int item = pair * Each; item < (pair + 1) * Each; item++)
            {
                taken.Enqueue(await stock.Take(item));
            }
        }));
        IEnumerable<Task> producers = Enumerable.Range(0, Pairs).Select(pair => Threads.Start(() => Enumerable.Range(pair * Each, Each).ToList().ForEach(stock.Put)));

        await Task.WhenAll(consumers.Concat(producers)).Soon();
        await stock.Idle();
        Assert.Equal(Enumerable.Range(0, Pairs * Each).Select(stock.Mark), taken.Order());
        Assert.Empty(stock.Left());
    }

    [Theory]
    [MemberData(nameof(Stocks.Shapes), MemberType = typeof(Stocks))]
    public async Task Every_item_accepted_while_closing_is_taken_or_returned(string shape)
    {
        const int Rounds = 500, Calls = 8;
        var rounds = Enumerable.Range(0, Rounds).Select(_ => (Stock: Stocks.Create(shape), Accepted: new List<int>(), Takes: new List<Task<int>>())).ToArray();
        var closings = new Task<IReadOnlyList<PendingMessage>>[Rounds];

        await Threads.Race(
            Rounds,
            i => rounds[i].Accepted.AddRange(Enumerable.Range(0, Calls).Where(item => IsAccepted(() => rounds[i].Stock.Put(item)))),
            i => rounds[i].Takes.AddRange(Enumerable.Range(0, Calls).Select(item => rounds[i].Stock.Take(item).AsTask())),
            i =>
            {
                Thread.SpinWait(i % 100);
                closings[i] = Joins.Of(rounds[i].Stock).CloseAsync();
            });

        foreach (((IStock stock, List<int> accepted, List<Task<int>> takes), Task<IReadOnlyList<PendingMessage>> closing) in rounds.Zip(closings))
        {
            IReadOnlyList<PendingMessage> returned = await closing.Soon();
            int[] taken = await Outcomes<ObjectDisposedException>(takes);
            Assert.Equal(accepted.Select(stock.Mark), taken.Concat(stock.Left()).Order());

            // A rule inside a call may give its state back after closing.
            Assert.Equal(stock.Pending().Where(IsNotState), returned.Texts().Where(IsNotState));
        }

        static bool IsNotState(string message) => !message.StartsWith("Count", StringComparison.Ordinal);
    }

    [Fact]
    public async Task Every_message_for_a_one_atom_rule_accepted_while_closing_has_run_or_is_returned()
    {
        const int Rounds = 1000, Calls = 8;
        OneAtom[] joins = [.. Enumerable.Range(0, Rounds).Select(_ => new OneAtom())];
        int[][] accepted = new int[Rounds][];
        var accounted = new Task<int[]>[Rounds];

        // Counted the moment closing completes: a rule that runs later has been missed.
        static async Task<int[]> CloseAndCount(OneAtom join) =>
            [.. (await Joins.Of(join).CloseAsync()).Select(message => (int)message.Arguments[0]!).Concat(join.Ran).Order()];

        await Threads.Race(
            Rounds,
            i => accepted[i] = [.. Enumerable.Range(0, Calls).Where(item => IsAccepted(() => joins[i].Post(item)))],
            i =>
            {
                Thread.SpinWait(i % 50);
                accounted[i] = CloseAndCount(joins[i]);
            });

        Assert.Equal(accepted, await Task.WhenAll(accounted).Soon());
    }

    [Fact]
    public async Task A_reply_that_races_with_closing_answers_or_is_ignored()
    {
        const int Rounds = 2000;
        OneAtom[] joins = [.. Enumerable.Range(0, Rounds).Select(_ => new OneAtom())];
        Task<int>[] calls = [.. joins.Select(join => join.Ask())];

        await Threads.Race(Rounds, i => joins[i].Stored.Return(i), i => Joins.Of(joins[i]).CloseAsync());

        for (int i = 0; i < Rounds; i++)
        {
            Assert.All(await Outcomes<ObjectDisposedException>([calls[i]]), answer => Assert.Equal(i, answer));
            Assert.Throws<InvalidOperationException>(() => joins[i].Stored.Return(0));
        }
    }

    [Fact]
    public async Task No_caller_that_races_with_a_fault_is_left_waiting()
    {
        const int Rounds = 1000;
        Probe[] probes = [.. Enumerable.Range(0, Rounds).Select(_ => new Probe())];
        var calls = new Task<object?>[Rounds];

        await Threads.Race(Rounds, i => calls[i] = probes[i].CallJoined(() => 1), i => probes[i].PostInline(() => throw new PlannedException()));

        foreach (Task call in calls)
        {
            await Assert.ThrowsAsync<JoinFaultedException>(call.Soon);
        }
    }

    [Fact]
    public async Task Idleness_never_comes_before_a_rule_that_was_queued_has_ended()
    {
        var probe = new Probe();
        await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => Task.Run(async () =>
        {
            int ran = 0;
            for (int i = 1; i <= 10_000; i++)
            {
                probe.Post(() => ran++);
                await Joins.Of(probe).WhenIdleAsync();
                Assert.Equal(i, ran);
            }
        }))).Soon();
    }

    private static bool IsAccepted(Action send)
    {
        try
        {
            send();
            return true;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    /// <summary>The results of the calls that were answered. All others must have failed in the given way.</summary>
    private static async Task<int[]> Outcomes<TException>(IEnumerable<Task<int>> calls)
        where TException : Exception
    {
        List<int> results = [];
        foreach (Task<int> call in calls)
        {
            try
            {
                results.Add(await call.Soon());
            }
            catch (TException)
            {
            }
        }

        return [.. results];
    }

    private sealed partial class OneAtom
    {
        public ConcurrentQueue<int> Ran { get; } = new();

        public Reply<int> Stored { get; private set; }

        [Join] public partial void Post(int item);
        [Join] public partial Task<int> Ask();

        [When("Post(item)")]
        private void Run(int item) => Ran.Enqueue(item);

        [When("Ask() -> reply")]
        private void Store(Reply<int> reply) => Stored = reply;
    }
}
