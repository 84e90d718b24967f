using System.Diagnostics;
using Cluster;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Shop;

namespace JoinGen.Benchmarks;

/// <summary>Acknowledged calls a second, beside hand-written grains in the same silo and on the same store.</summary>
internal static class DurableCalls
{
    private const int Rounds = 5, Partitions = 16, OrdersInFlight = 256;

    private static readonly TimeSpan Length = TimeSpan.FromSeconds(1.5);

    /// <summary>Runs for one round, on objects with a fresh name, and returns its rate.</summary>
    private delegate Task<double> Contestant(string name);

    public static void Print() => PrintAsync().GetAwaiter().GetResult();

    private static async Task PrintAsync()
    {
        using var store = new Store();
        var shop = new CountingShop();
        HostApplicationBuilder builder = LoopbackCluster.NewHost();
        builder.Services.AddSingleton<IShop>(shop).AddSingleton(new JoinOptions());
        using IHost host = builder.UseOrleans(silo => silo.UseStore(store.Port).AddDurable<DurableCounter>().AddDurable<Checkout>()).Build();
        await host.StartAsync();
        IGrainFactory grains = host.Services.GetRequiredService<IGrainFactory>();

        Console.WriteLine("| Work | JoinGen | Peers | Over the fastest |");
        Console.WriteLine("|---|--:|---|--:|");
        foreach ((int objects, int callers) in new[] { (1, 1), (16, 16), (4, 64) })
        {
            await RowAsync(
                $"{objects} counters, {callers} callers",
                Counting(objects, callers, key => grains.GetJoinClient<DurableCounter>(key), counter => counter.Add(), counter => counter.Read()),
                ("plain", Counting(objects, callers, key => grains.GetGrain<IPlainCounter>(key), counter => counter.Add(), counter => counter.Read())),
                ("batching", Counting(objects, callers, key => grains.GetGrain<IBatchingCounter>(key), counter => counter.Add(), counter => counter.Read())));
        }

        foreach (int callers in new[] { 1, 16, 64 })
        {
            await RowAsync(
                $"Checkout, {callers} callers",
                Trading(shop, callers, name =>
                {
                    JoinClient<Checkout> checkout = grains.GetJoinClient<Checkout>(name);
                    return (id, part) => part == 0 ? checkout.Placed(id, new Order(id, "kettle")) : part == 1 ? checkout.Paid(id, new Payment(id, false)) : checkout.Reserved(id, new Stock(id));
                }),
                ("a grain for each order", Trading(shop, callers, name => ToGrain(id => grains.GetGrain<IOrdersGrain>($"{name}/{id}")))),
                ("batching partitions", Trading(shop, callers, name => ToGrain(id => grains.GetGrain<IOrdersGrain>($"{name}/{id % Partitions}")))));
        }

        await host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        static Func<int, int, Task> ToGrain(Func<int, IOrdersGrain> grainOf) =>
            (id, part) => part == 0 ? grainOf(id).Placed(id, "kettle") : part == 1 ? grainOf(id).Paid(id, id, false) : grainOf(id).Reserved(id, id);
    }

    private static async Task RowAsync(string work, Contestant joins, params (string Name, Contestant Run)[] peers)
    {
        // In turns, so that a slow spell of the machine meets all. The first round only warms up.
        Contestant[] all = [joins, .. peers.Select(peer => peer.Run)];
        double[][] rates = [.. all.Select(_ => new double[Rounds + 1])];
        for (int round = 0; round <= Rounds; round++)
        {
            for (int i = 0; i < all.Length; i++)
            {
                rates[i][round] = await all[i](Guid.NewGuid().ToString("N")[..8]);
            }
        }

        double[] medians = [.. rates.Select(own => own.Skip(1).Order().ElementAt(Rounds / 2))];
        Console.WriteLine($"| {work} | {medians[0]:N0} | {string.Join("; ", peers.Select((peer, i) => $"{peer.Name} {medians[i + 1]:N0}"))} | {medians[0] / medians[1..].Max():N2} |");
    }

    private static Contestant Counting<T>(int objects, int callers, Func<string, T> get, Func<T, Task> add, Func<T, Task<int>> read) => async name =>
    {
        T[] counters = [.. Enumerable.Range(0, objects).Select(counter => get($"{name}/{counter}"))];
        (int calls, double rate) = await MeasureAsync(callers, callsAStep: 1, (caller, _) => add(counters[caller % objects]));
        return (await Task.WhenAll(counters.Select(read))).Sum() == calls ? rate : throw new InvalidOperationException("A counter is wrong.");
    };

    /// <summary>Each step places one order, pays an earlier one and reserves for a still earlier one, which then ships.</summary>
    private static Contestant Trading(CountingShop shop, int callers, Func<string, Func<int, int, Task>> connect) => async name =>
    {
        (Func<int, int, Task> send, int lag, int shippedBefore, int complete) = (connect(name), OrdersInFlight / 2 / callers, shop.Shipped, 0);
        (_, double rate) = await MeasureAsync(callers, callsAStep: 3, async (caller, step) =>
        {
            for (int part = 0; part < 3; part++)
            {
                await send(((step + ((2 - part) * lag)) * callers) + caller, part);
            }

            Interlocked.Add(ref complete, step >= 2 * lag ? 1 : 0);
        });
        await Task.Delay(100);
        return shop.Shipped - shippedBefore == complete ? rate : throw new InvalidOperationException($"{shop.Shipped - shippedBefore} of {complete} orders were shipped.");
    };

    private static async Task<(int Calls, double Rate)> MeasureAsync(int callers, int callsAStep, Func<int, int, Task> step)
    {
        var clock = Stopwatch.StartNew();
        int[] steps = await Task.WhenAll(Enumerable.Range(0, callers).Select(async caller =>
        {
            int done = 0;
            while (clock.Elapsed < Length)
            {
                await step(caller, done++);
            }

            return done;
        }));
        return (steps.Sum() * callsAStep, steps.Sum() * callsAStep / clock.Elapsed.TotalSeconds);
    }

    private sealed class CountingShop : IShop
    {
        private int shipped;

        public int Shipped => Volatile.Read(ref shipped);

        public Task ShipAsync(Order order, Payment payment, Stock stock) => Task.FromResult(Interlocked.Increment(ref shipped));

        public Task RejectAsync(Order order, Stock stock) => Task.CompletedTask;

        public Task CancelAsync(Order order) => Task.CompletedTask;

        public Task RestockAsync(Stock stock) => Task.CompletedTask;

        public Task RefundAsync(Payment payment) => Task.CompletedTask;
    }
}

[Durable]
internal sealed partial class DurableCounter
{
    public DurableCounter() => Count(0);

    [Join] public partial void Add();
    [Join] public partial ValueTask<int> Read();
    [Join(State = true)] private partial void Count(int count);

    [When("Add() & Count(count)")] private void OnAdd(int count) => Count(count + 1);
    [When("Read() & ?Count(count)")] private static int OnRead(int count) => count;
}
