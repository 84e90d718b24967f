extern alias Sample;

using System.Runtime.InteropServices;
using Sample::Shop;
using Checkout = Sample::Shop.Checkout;

namespace JoinGen.Benchmarks.Everyday;

/// <summary>
/// The README's Checkout with its timeouts. Three tasks send the orders, the payments and the stock, each in an order of its own.
/// </summary>
public class CheckoutStreams
{
    private const int Orders = 100_000;

    private readonly int[][] streams = [.. Enumerable.Range(0, 3).Select(seed => Parallelism.Shuffled(Orders, seed))];
    private readonly Order[] orders = [.. Enumerable.Range(0, Orders).Select(id => new Order(id, "lamp"))];
    private readonly Payment[] payments = [.. Enumerable.Range(0, Orders).Select(id => new Payment(id, Declined: id % 10 == 0))];
    private readonly Stock[] stocks = [.. Enumerable.Range(0, Orders).Select(id => new Stock(id))];

    [Benchmark(OperationsPerInvoke = Orders)]
    public int Joins()
    {
        var shop = new CountingShop();
        var checkout = new Checkout(shop, new JoinOptions());
        Send(checkout.Placed, checkout.Paid, checkout.Reserved);
        JoinGen.Joins.Of(checkout).DrainAsync().Wait();
        return shop.Total;
    }

    [Benchmark(OperationsPerInvoke = Orders)]
    public int LockAndDictionary()
    {
        var shop = new CountingShop();
        using var checkout = new LockedCheckout(shop);
        Send(checkout.Placed, checkout.Paid, checkout.Reserved);
        return shop.Total;
    }

    private void Send(Action<int, Order> placed, Action<int, Payment> paid, Action<int, Stock> reserved) => Parallelism.OnTasks(
        () => Array.ForEach(streams[0], id => placed(id, orders[id])),
        () => Array.ForEach(streams[1], id => paid(id, payments[id])),
        () => Array.ForEach(streams[2], id => reserved(id, stocks[id])));

    private sealed class CountingShop : IShop
    {
        private readonly byte[] fates = new byte[Orders];

        public int Total => fates.Sum(fate => fate);

        public Task ShipAsync(Order order, Payment payment, Stock stock) => Note(order, 1);

        public Task RejectAsync(Order order, Stock stock) => Note(order, 2);

        public Task CancelAsync(Order order) => Note(order, 4);

        public Task RestockAsync(Stock stock) => Task.CompletedTask;

        public Task RefundAsync(Payment payment) => Task.CompletedTask;

        private Task Note(Order order, byte fate)
        {
            fates[order.Id] = fate;
            return Task.CompletedTask;
        }
    }

    /// <summary>One entry and one coarse stamp for each order, a sweep each minute, and the shop called on the sender's thread.</summary>
    private sealed class LockedCheckout : IDisposable
    {
        private readonly Lock gate = new();
        private readonly Dictionary<int, Entry> entries = [];
        private readonly IShop shop;
        private readonly Timer sweeper;

        public LockedCheckout(IShop shop)
        {
            this.shop = shop;
            sweeper = new Timer(_ => Sweep(), null, TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(1));
        }

        public void Placed(int id, Order order) => Add(id, order, null, null);

        public void Paid(int id, Payment payment) => Add(id, null, payment, null);

        public void Reserved(int id, Stock stock) => Add(id, null, null, stock);

        public void Dispose() => sweeper.Dispose();

        private void Add(int id, Order? order, Payment? payment, Stock? stock)
        {
            lock (gate)
            {
                ref Entry entry = ref CollectionsMarshal.GetValueRefOrAddDefault(entries, id, out bool exists);
                entry.Stamp = exists ? entry.Stamp : Environment.TickCount64;
                order = entry.Order ??= order;
                payment = entry.Payment ??= payment;
                stock = entry.Stock ??= stock;
                if (order is null || payment is null || stock is null)
                {
                    return;
                }

                entries.Remove(id);
            }

            _ = payment.Declined ? shop.RejectAsync(order, stock) : shop.ShipAsync(order, payment, stock);
        }

        private void Sweep()
        {
            long oldest = Environment.TickCount64 - (long)TimeSpan.FromMinutes(15).TotalMilliseconds;
            KeyValuePair<int, Entry>[] expired;
            lock (gate)
            {
                expired = [.. entries.Where(entry => entry.Value.Stamp <= oldest)];
                Array.ForEach(expired, entry => entries.Remove(entry.Key));
            }

            foreach ((_, Entry entry) in expired)
            {
                _ = entry.Order is null ? null : shop.CancelAsync(entry.Order);
                _ = entry.Stock is null ? null : shop.RestockAsync(entry.Stock);
                _ = entry.Payment is null ? null : shop.RefundAsync(entry.Payment);
            }
        }

        private struct Entry
        {
            public Order? Order;
            public Payment? Payment;
            public Stock? Stock;
            public long Stamp;
        }
    }
}
