using System.Collections.Concurrent;

namespace Shop;

public enum Fate
{
    Shipped,
    Rejected,
    Unpaid,
}

/// <summary>What became of an order, and which payment and stock it ended up with.</summary>
public sealed record Outcome(Fate Fate, Order Order, Payment? Payment, Stock Stock)
{
    public override string ToString() => $"order {Order.Id,-3} {Order.Item,-8}" + Fate switch
    {
        Fate.Shipped => $"shipped from shelf {Stock.Shelf}, receipt {Payment?.Receipt}",
        Fate.Rejected => $"rejected: payment declined, shelf {Stock.Shelf} released",
        _ => $"unpaid: still pending at close, holding shelf {Stock.Shelf}",
    };
}

/// <summary>A warehouse that only writes down what it is asked to do.</summary>
public sealed class Ledger : IWarehouse
{
    private readonly ConcurrentQueue<Outcome> outcomes = new();

    public IEnumerable<Outcome> Outcomes => outcomes;

    public Task ShipAsync(Order order, Payment payment, Stock stock) => Record(new(Fate.Shipped, order, payment, stock));

    public Task ReleaseAsync(Order order, Stock stock) => Record(new(Fate.Rejected, order, null, stock));

    private Task Record(Outcome outcome)
    {
        outcomes.Enqueue(outcome);
        return Task.CompletedTask;
    }
}
