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
    private const int Rounds = 7, Partitions = 16, OrdersInFlight = 256;

    private static readonly TimeSpan Length = TimeSpan.FromSeconds(1), WarmUp = TimeSpan.FromSeconds(40);
    private static readonly string[] Callers = [.. Enumerable.Range(0, 64).Select(_ => Guid.NewGuid().ToString("N")[..16])];

    /// <summary>Runs for one round, on objects with a fresh name, and returns its rate.</summary>
    private delegate Task<double> Contestant(string name);

    private delegate Task Send(CallId call, int id, int part);

    public static void Print() => PrintAsync().GetAwaiter().GetResult();

    private static async Task PrintAsync()
    {
        using var store = new Store();
        var shop = new CountingShop();
        HostApplicationBuilder builder = LoopbackCluster.NewHost();
        builder.Services.AddSingleton<IShop>(shop);
        using IHost host =
            builder.UseOrleans(silo => silo.UseStore(store.Port).AddDurable<DurableCounter>().AddDurable<Checkout>()).Build();
        await host.StartAsync();
        IGrainFactory grains = host.Services.GetRequiredService<IGrainFactory>();

        Row[] rows =
        [
            .. new[] { (1, 1), (16, 16), (4, 64) }.Select(((int Objects, int Callers) size) => new Row(
                $"{size.Objects} counters, {size.Callers} callers",
                Counting(size, key => grains.GetJoinClient<DurableCounter>(key), (counter, _) => counter.Add(), counter => counter.Read()),
                [Counting(
                    size,
                    key => grains.GetGrain<ICounterGrain>(key),
                    (counter, call) => counter.Add(call),
                    counter => counter.Read())],
                Counting(size, key => grains.GetGrain<IBareCounter>(key), (counter, _) => counter.Add(), counter => counter.Read()))),
            .. new[] { 1, 16, 64 }.Select(callers => new Row(
                $"Checkout, {callers} callers",
                Trading(shop, callers, name => ToClient(grains.GetJoinClient<Checkout>(name))),
                [
                    Trading(shop, callers, name => ToGrain(id => grains.GetGrain<IOrdersGrain>($"{name}/{id}"))),
                    Trading(shop, callers, name => ToGrain(id => grains.GetGrain<IOrdersGrain>($"{name}/{id % Partitions}"))),
                ])),
        ];

        // The JIT has little time to itself on a busy machine, and takes this long to finish.
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUp;)
        {
            await RunAsync([.. rows[0].All, .. rows[3].All], rounds: 1);
        }

        Console.WriteLine("| Work | JoinGen | Grains that do the same | Over the fastest | A bare counter |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        foreach (Row row in rows)
        {
            double[] rates = await RunAsync(row.All, Rounds);
            double[] peers = rates[1..(1 + row.Peers.Length)];
            Console.WriteLine($"| {row.Work} | {rates[0]:N0} | {string.Join("; ", peers.Select(rate => $"{rate:N0}"))} | "
                + $"{rates[0] / peers.Max():N2} | {(row.Bare is null ? "" : $"{rates[^1]:N0}")} |");
        }

        await host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        static Send ToClient(JoinClient<Checkout> checkout) =>
            (_, id, part) => part == 0 ? checkout.Placed(id, new Order(id, "kettle"))
                : part == 1 ? checkout.Paid(id, new Payment(id, false))
                : checkout.Reserved(id, new Stock(id));

        static Send ToGrain(Func<int, IOrdersGrain> grainOf) =>
            (call, id, part) => part == 0 ? grainOf(id).Placed(call, id, "kettle")
                : part == 1 ? grainOf(id).Paid(call, id, id, false)
                : grainOf(id).Reserved(call, id, id);
    }

    /// <summary>The median rate of each. They take turns, so that a slow spell of the machine meets all.</summary>
    private static async Task<double[]> RunAsync(Contestant[] all, int rounds)
    {
        List<double>[] rates = [.. all.Select(_ => new List<double>())];
        for (int turn = 0; turn < rounds * all.Length; turn++)
        {
            rates[turn % all.Length].Add(await all[turn % all.Length](Guid.NewGuid().ToString("N")[..8]));
        }

        return [.. rates.Select(own => own.Order().ElementAt(rounds / 2))];
    }

    private static Contestant Counting<T>(
        (int Objects, int Callers) size,
        Func<string, T> get,
        Func<T, CallId, Task> add,
        Func<T, Task<int>> read) => async name =>
    {
        T[] counters = [.. Enumerable.Range(0, size.Objects).Select(counter => get($"{name}/{counter}"))];
        (int calls, double rate) = await MeasureAsync(
            size.Callers,
            callsAStep: 1,
            (caller, step) => add(counters[caller % size.Objects], new CallId(Callers[caller], step + 1)));
        return (await Task.WhenAll(counters.Select(read))).Sum() == calls
            ? rate
            : throw new InvalidOperationException("A counter is wrong.");
    };

    /// <summary>Each step places one order, pays an earlier one and reserves for a still earlier one, which then ships.</summary>
    private static Contestant Trading(CountingShop shop, int callers, Func<string, Send> connect) => async name =>
    {
        Send send = connect(name);
        int lag = OrdersInFlight / 2 / callers;
        int shippedBefore = shop.Shipped;
        int complete = 0;
        (_, double rate) = await MeasureAsync(callers, callsAStep: 3, async (caller, step) =>
        {
            for (int part = 0; part < 3; part++)
            {
                await send(new CallId(Callers[caller], (3 * step) + part + 1), ((step + ((2 - part) * lag)) * callers) + caller, part);
            }

            Interlocked.Add(ref complete, step >= 2 * lag ? 1 : 0);
        });
        await Task.Delay(100);
        return shop.Shipped - shippedBefore == complete
            ? rate
            : throw new InvalidOperationException($"{shop.Shipped - shippedBefore} of {complete} orders were shipped.");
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

    private sealed record Row(string Work, Contestant Joins, Contestant[] Peers, Contestant? Bare = null)
    {
        public Contestant[] All => [Joins, .. Peers, .. Bare is null ? [] : new[] { Bare }];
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
