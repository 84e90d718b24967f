using System.Collections.Concurrent;

namespace Shop;

public enum Fate
{
    Shipped,
    Rejected,
    Expired,
    Restocked,
    Refunded,
}

/// <summary>One thing that the shop was asked to do, and what it was given.</summary>
public sealed record Outcome(Fate Fate, Order? Order = null, Payment? Payment = null, Stock? Stock = null)
{
    public override string ToString() => Fate switch
    {
        Fate.Shipped => $"shipped    order {Order?.Id} ({Order?.Item}) from shelf {Stock?.Shelf}, receipt {Payment?.Receipt}",
        Fate.Rejected => $"rejected   order {Order?.Id} ({Order?.Item}): payment declined, shelf {Stock?.Shelf} released",
        Fate.Expired => $"expired    order {Order?.Id} ({Order?.Item})",
        Fate.Restocked => $"restocked  shelf {Stock?.Shelf}",
        _ => $"refunded   receipt {Payment?.Receipt}",
    };
}

/// <summary>A shop that only writes down what it is asked to do.</summary>
public sealed class Ledger : IShop
{
    private readonly ConcurrentQueue<Outcome> outcomes = new();

    /// <summary>Sorted, since rules run in parallel and finish in any order.</summary>
    public IReadOnlyList<Outcome> Outcomes => Sort(outcomes);

    public static IReadOnlyList<Outcome> Sort(IEnumerable<Outcome> outcomes) =>
        [.. outcomes.OrderBy(outcome => (outcome.Fate, outcome.Order?.Id ?? outcome.Stock?.Shelf ?? outcome.Payment?.Receipt ?? 0))];

    public Task ShipAsync(Order order, Payment payment, Stock stock) => Record(new(Fate.Shipped, order, payment, stock));

    public Task RejectAsync(Order order, Stock stock) => Record(new(Fate.Rejected, order, Stock: stock));

    public Task CancelAsync(Order order) => Record(new(Fate.Expired, order));

    public Task RestockAsync(Stock stock) => Record(new(Fate.Restocked, Stock: stock));

    public Task RefundAsync(Payment payment) => Record(new(Fate.Refunded, Payment: payment));

    private Task Record(Outcome outcome)
    {
        outcomes.Enqueue(outcome);
        return Task.CompletedTask;
    }
}
