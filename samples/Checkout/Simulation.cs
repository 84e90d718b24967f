using System.Diagnostics;
using JoinGen;

namespace Shop;

/// <summary>A day's trade: made-up orders, whose messages reach one <see cref="Checkout"/> shuffled, from several tasks.</summary>
public sealed class Simulation
{
    public const int Senders = 4;

    private static readonly string[] Items = ["kettle", "lamp", "chair", "rug", "clock"];

    private readonly Ledger ledger = new();
    private readonly List<Outcome> expected = [];
    private readonly List<Action<Checkout>> messages = [];

    private Simulation(int orders)
    {
        for (int id = 1; id <= orders; id++)
        {
            Plan(id, id % 10 == 7 ? Fate.Unpaid : id % 5 == 3 ? Fate.Rejected : Fate.Shipped);
        }
    }

    public static async Task<Report> RunAsync(int orders)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(orders);
        return await new Simulation(orders).RunAsync();
    }

    private void Plan(int id, Fate fate)
    {
        var order = new Order(id, Items[id % Items.Length]);
        var stock = new Stock(Shelf: 100 + id);
        var payment = new Payment(Receipt: 5000 + id, Declined: fate == Fate.Rejected);

        expected.Add(new(fate, order, fate == Fate.Shipped ? payment : null, stock));
        messages.Add(checkout => checkout.Placed(id, order));
        messages.Add(checkout => checkout.Reserved(id, stock));
        if (fate != Fate.Unpaid)
        {
            messages.Add(checkout => checkout.Paid(id, payment));
        }
    }

    private async Task<Report> RunAsync()
    {
        var checkout = new Checkout(ledger);
        Action<Checkout>[][] shares = [.. messages.Shuffle().Chunk((messages.Count + Senders - 1) / Senders)];

        long start = Stopwatch.GetTimestamp();
        await Task.WhenAll(shares.Select(share => Task.Run(() => Array.ForEach(share, send => send(checkout)))));
        await Joins.Of(checkout).WhenIdleAsync();
        TimeSpan elapsed = Stopwatch.GetElapsedTime(start);

        // Nothing is lost: closing hands back the messages that no rule took.
        IReadOnlyList<PendingMessage> left = await Joins.Of(checkout).CloseAsync();
        Outcome[] outcomes = [.. ledger.Outcomes.Concat(left.GroupBy(message => message.Arguments[0]).Select(Unpaid)).OrderBy(outcome => outcome.Order.Id)];
        return new Report(outcomes, messages.Count, elapsed, IsCorrect: outcomes.SequenceEqual(expected));
    }

    private static Outcome Unpaid(IEnumerable<PendingMessage> ofOneOrder)
    {
        object?[] parts = [.. ofOneOrder.Select(message => message.Arguments[1])];
        return new(Fate.Unpaid, parts.OfType<Order>().Single(), parts.OfType<Payment>().SingleOrDefault(), parts.OfType<Stock>().Single());
    }
}

/// <summary>The result of a simulation. It is correct if each order met the right fate once, with its own payment and stock.</summary>
public sealed record Report(IReadOnlyList<Outcome> Outcomes, int Messages, TimeSpan Elapsed, bool IsCorrect)
{
    public int Count(Fate fate) => Outcomes.Count(outcome => outcome.Fate == fate);
}
