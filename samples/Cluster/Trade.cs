using System.Collections.Concurrent;
using JoinGen.Orleans;
using Shop;

namespace Cluster;

/// <summary>Made-up orders, whose three messages reach the checkout shuffled, from many callers.</summary>
internal sealed class Trade(JoinClient<Checkout> checkout, int orders)
{
    public const int Callers = 64;

    private const int MessagesOfAnOrder = 3;

    private readonly ConcurrentDictionary<int, int> acknowledged = new();

    /// <summary>The result that each order must have, once all its messages have been acknowledged.</summary>
    public IEnumerable<string> Expected => acknowledged
        .Where(order => order.Value == MessagesOfAnOrder)
        .Select(order => Plan(order.Key))
        .Select(plan =>
        plan.Payment.Declined
            ? RecordingShop.Rejected(plan.Order, plan.Stock)
            : RecordingShop.Shipped(plan.Order, plan.Payment, plan.Stock));

    public Task RunAsync(Action atTwoThirds, CancellationToken cancellationToken)
    {
        int calls = 0;
        IEnumerable<(int Id, int Part)> messages =
            Enumerable.Range(1, orders).SelectMany(id => Enumerable.Range(0, MessagesOfAnOrder).Select(part => (id, part))).Shuffle();
        return Parallel.ForEachAsync(messages, new ParallelOptions
        {
            MaxDegreeOfParallelism = Callers,
            CancellationToken = cancellationToken,
        }, async (message, token) =>
        {
            (int id, (Order order, Payment payment, Stock stock)) = (message.Id, Plan(message.Id));
            await (message.Part == 0 ? checkout.Placed(id, order, token)
                : message.Part == 1 ? checkout.Paid(id, payment, token)
                : checkout.Reserved(id, stock, token));
            acknowledged.AddOrUpdate(id, 1, (_, count) => count + 1);
            if (Interlocked.Increment(ref calls) == orders * MessagesOfAnOrder * 2 / 3)
            {
                atTwoThirds();
            }
        });
    }

    private static (Order Order, Payment Payment, Stock Stock) Plan(int id) =>
        (new Order(id, "kettle"), new Payment(Receipt: 5000 + id, Declined: id % 5 == 3), new Stock(Shelf: 100 + id));
}
