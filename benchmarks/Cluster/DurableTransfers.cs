using System.Diagnostics;
using Cluster;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Concurrency;
using Orleans.Transactions;
using Orleans.Transactions.Abstractions;

namespace JoinGen.Benchmarks;

/// <summary>Transfers a second through the outbox, beside Orleans's own transactions in the same silo and on the same store.</summary>
internal static class DurableTransfers
{
    private const int Rounds = 7;
    private const int WarmUpRounds = 12;

    private static readonly TimeSpan Length = TimeSpan.FromSeconds(1);
    private static readonly (int Accounts, int Callers)[] Sizes = [(16, 1), (16, 16), (1_000, 64)];

    public static void Print() => PrintAsync().GetAwaiter().GetResult();

    private static async Task PrintAsync()
    {
        using var store = new Store();
        using IHost host =
            LoopbackCluster.NewHost().UseOrleans(silo => silo.UseStore(store.Port).UseTransactions().AddDurable<Account>()).Build();
        await host.StartAsync();
        IGrainFactory grains = host.Services.GetRequiredService<IGrainFactory>();

        Console.WriteLine("| Accounts | Callers | JoinGen | Orleans transactions | Ratio |");
        Console.WriteLine("|--:|--:|--:|--:|--:|");
        foreach ((int accounts, int callers) in Sizes)
        {
            string[] keys = [.. Enumerable.Range(0, accounts).Select(number => $"{accounts}-{callers}-{number:D4}")];
            var joins = new JoinBank(grains, keys);
            List<double> ours = [];
            List<double> theirs = [];
            for (int round = 0; round < WarmUpRounds + Rounds; round++)
            {
                ours.Add(await MeasureAsync(keys, callers, joins.TransferAsync, joins.WhenDeliveredAsync));
                theirs.Add(await MeasureAsync(keys, callers, (from, to) => TransactAsync(grains, from, to), () => Task.CompletedTask));
            }

            long[] balances = await Task.WhenAll(keys.Select(key => grains.GetGrain<ITransactionalAccount>(key).Read()));
            double own = MedianOf(ours);
            double peer = MedianOf(theirs);
            Console.WriteLine(balances.Sum() == 0
                ? $"| {accounts:N0} | {callers} | {own:N0} | {peer:N0} | {own / peer:N2} |"
                : "The peer has lost money.");
        }

        await host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static double MedianOf(List<double> rates) => rates.Skip(WarmUpRounds).Order().ElementAt(Rounds / 2);

    /// <summary>A transfer counts only once its deposit is stored too.</summary>
    private static async Task<double> MeasureAsync(string[] keys, int callers, Func<string, string, Task> transfer, Func<Task> settle)
    {
        var clock = Stopwatch.StartNew();
        int[] done = await Task.WhenAll(Enumerable.Range(0, callers).Select(async _ =>
        {
            int count = 0;
            for (; clock.Elapsed < Length; count++)
            {
                int from = Random.Shared.Next(keys.Length);
                await transfer(keys[from], keys[(from + Random.Shared.Next(1, keys.Length)) % keys.Length]);
            }

            return count;
        }));
        await settle();
        return done.Sum() / clock.Elapsed.TotalSeconds;
    }

    private static async Task TransactAsync(IGrainFactory grains, string from, string to)
    {
        while (true)
        {
            try
            {
                await grains.GetGrain<ITeller>(0).Transfer(from, to, 1);
                return;
            }
            catch (OrleansTransactionAbortedException)
            {
                // It has had no effect, and is made again.
            }
        }
    }

    private sealed class JoinBank(IGrainFactory grains, string[] keys)
    {
        private readonly Dictionary<string, JoinClient<Account>> accounts =
            keys.ToDictionary(key => key, key => grains.GetJoinClient<Account>(key));
        private int paid;

        public async Task TransferAsync(string from, string to) =>
            Interlocked.Add(ref paid, await accounts[from].TransferAsync(to, 1) ? 1 : 0);

        /// <summary>Asking all the accounts counts against our time.</summary>
        public async Task WhenDeliveredAsync()
        {
            while (await CountDepositsAsync() is var deposits && deposits != paid)
            {
                await (deposits < paid ? Task.Delay(1) : throw new InvalidOperationException("A deposit was repeated."));
            }
        }

        private async Task<int> CountDepositsAsync() =>
            (await Task.WhenAll(accounts.Values.Select(account => account.ReadAsync()))).Sum(statement => statement.Deposits);
    }
}

internal interface ITeller : IGrainWithIntegerKey
{
    [Transaction(TransactionOption.Create)]
    Task Transfer(string from, string to, long amount);
}

internal interface ITransactionalAccount : IGrainWithStringKey
{
    [Transaction(TransactionOption.Join)]
    Task Add(long amount);

    [Transaction(TransactionOption.CreateOrJoin)]
    Task<long> Read();
}

/// <summary>It takes the accounts in the order of their keys, so that no two transactions wait for each other.</summary>
[StatelessWorker, Reentrant]
internal sealed class Teller : Grain, ITeller
{
    public async Task Transfer(string from, string to, long amount)
    {
        bool isInOrder = string.CompareOrdinal(from, to) < 0;
        await GrainFactory.GetGrain<ITransactionalAccount>(isInOrder ? from : to).Add(isInOrder ? -amount : amount);
        await GrainFactory.GetGrain<ITransactionalAccount>(isInOrder ? to : from).Add(isInOrder ? amount : -amount);
    }
}

[GenerateSerializer]
internal sealed class TransactionalBalance
{
    [Id(0)] public long Value { get; set; }
}

[Reentrant]
internal sealed class TransactionalAccount(
    [TransactionalState("balance", "Default")] ITransactionalState<TransactionalBalance> balance) : Grain, ITransactionalAccount
{
    public Task Add(long amount) => balance.PerformUpdate(state => state.Value += amount);

    public Task<long> Read() => balance.PerformRead(state => state.Value);
}
