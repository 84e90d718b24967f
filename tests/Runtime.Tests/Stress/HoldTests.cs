namespace JoinGen.Runtime.Tests.Stress;

/// <summary>Keys, borrowed messages and waiting senders under real threads.</summary>
public sealed partial class HoldTests
{
    private const int Tasks = 8;
    private const int Rounds = 3_000;

    [Fact]
    public async Task Transfers_that_throw_yield_or_are_cancelled_keep_the_total()
    {
        var bank = new Bank(new JoinOptions());
        Array.ForEach([0, 1, 2, 3], id => bank.Account(id, 100));

        await RunAsync(async (task, round) =>
        {
            using var impatience = new CancellationTokenSource();
            Task<int> move = bank.MoveAsync(task % 4, (task + 1 + (round % 3)) % 4, round, impatience.Token);
            if (round % 5 == 0)
            {
                await impatience.CancelAsync();
            }

            await Task.WhenAny(move);
            Assert.True(move.Exception?.InnerException is null or PlannedException);
        });

        Assert.Equal(400, (await Joins.Of(bank).DrainAsync().Soon()).Sum(account => (int)account.Arguments[1]!));
    }

    [Fact]
    public async Task Jobs_from_waiting_senders_each_run_once_and_in_order_within_their_key()
    {
        var lanes = new Lanes();
        lanes.Slot();
        lanes.Slot();

        await RunAsync((task, round) => lanes.PostAsync(task, round).AsTask());

        Assert.Equal(["Slot()", "Slot()"], (await Joins.Of(lanes).DrainAsync().Soon()).Texts());
        Assert.All(lanes.Next, next => Assert.Equal(Rounds, next));
    }

    private static Task RunAsync(Func<int, int, Task> step) => Task.WhenAll(Enumerable.Range(0, Tasks).Select(task => Task.Run(async () =>
    {
        for (int round = 0; round < Rounds; round++)
        {
            await step(task, round);
        }
    }))).Soon();

    private sealed partial class Bank(JoinOptions options)
    {
        [Join(State = true, Key = nameof(id))] public partial void Account(int id, int balance);
        [Join] public partial Task<int> MoveAsync(int from, int to, int round, CancellationToken cancellationToken);

        [When("MoveAsync(from, to, round, token) & using Account(from, source) & using Account(to, target)", Inline = true)]
        private async Task<int> Move(int from, int to, int round, int source, int target, CancellationToken token)
        {
            Account(from, source - 1);
            if (round % 2 == 0)
            {
                await Task.Yield();
            }

            token.ThrowIfCancellationRequested();
            Account(to, round % 97 == 0 ? throw new PlannedException() : target + 1);
            return source;
        }
    }

    private sealed partial class Lanes
    {
        public int[] Next { get; } = new int[Tasks];

        [Join(Limit = 2, Key = nameof(key), FullMode = JoinFullMode.Wait)] public partial ValueTask PostAsync(int key, int number);
        [Join] public partial void Slot();
        [Join(State = true, Key = nameof(key))] private partial void Busy(int key);

        [When("PostAsync(key, number) & !Busy(key) & using Slot()")]
        private void Run(int key, int number) => Assert.Equal(Next[key]++, number);
    }
}
