using System.Diagnostics;
using JoinGen;
using Microsoft.Extensions.Time.Testing;

namespace Shop;

/// <summary>
/// Half an hour's trade on a fake clock: made-up orders, whose messages reach one <see cref="Checkout"/> shuffled, from several tasks.
/// </summary>
public sealed class Simulation
{
    public const int Senders = 4;

    private static readonly string[] Items = ["kettle", "lamp", "chair", "rug", "clock"];

    private readonly List<Outcome> expected = [];
    private readonly List<Action<Checkout>> punctual = [];
    private readonly List<Action<Checkout>> late = [];

    private Simulation(int orders)
    {
        for (int id = 1; id <= orders; id++)
        {
            Plan(id);
        }
    }

    public static async Task<Report> RunAsync(int orders)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(orders);
        return await new Simulation(orders).RunAsync();
    }

    // Of ten customers, two have their payment declined, one pays too late and one never pays.
    private void Plan(int id)
    {
        var order = new Order(id, Items[id % Items.Length]);
        var stock = new Stock(Shelf: 100 + id);
        var payment = new Payment(Receipt: 5000 + id, Declined: id % 5 == 3);

        punctual.Add(checkout => checkout.Placed(id, order));
        punctual.Add(checkout => checkout.Reserved(id, stock));
        switch (id % 10)
        {
            case 7:
                late.Add(checkout => checkout.Paid(id, payment));
                expected.AddRange(new(Fate.Expired, order), new(Fate.Restocked, Stock: stock), new(Fate.Refunded, Payment: payment));
                break;
            case 9:
                expected.AddRange(new Outcome(Fate.Expired, order), new Outcome(Fate.Restocked, Stock: stock));
                break;
            default:
                punctual.Add(checkout => checkout.Paid(id, payment));
                expected.Add(payment.Declined ? new(Fate.Rejected, order, Stock: stock) : new(Fate.Shipped, order, payment, stock));
                break;
        }
    }

    private async Task<Report> RunAsync()
    {
        var ledger = new Ledger();
        var clock = new FakeTimeProvider();
        var checkout = new Checkout(ledger, new JoinOptions { TimeProvider = clock });
        Action<Checkout>[][][] waves = [Deal(punctual), Deal(late)];

        long start = Stopwatch.GetTimestamp();
        foreach (Action<Checkout>[][] shares in waves)
        {
            await Task.WhenAll(shares.Select(share => Task.Run(() => Array.ForEach(share, send => send(checkout)))));
            clock.Advance(TimeSpan.FromMinutes(15));
        }

        // A drain lets the rules finish, and hands back the messages that none took.
        IReadOnlyList<PendingMessage> left = await Joins.Of(checkout).DrainAsync();
        TimeSpan elapsed = Stopwatch.GetElapsedTime(start);

        IReadOnlyList<Outcome> outcomes = ledger.Outcomes;
        return new Report(
            outcomes,
            punctual.Count + late.Count,
            elapsed,
            IsCorrect: left is [] && outcomes.SequenceEqual(Ledger.Sort(expected)));
    }

    private static Action<Checkout>[][] Deal(List<Action<Checkout>> messages) =>
        [.. messages.Shuffle().Chunk((messages.Count / Senders) + 1)];
}

/// <summary>The result of a simulation. It is correct if each order, payment and reservation met the right fate once.</summary>
public sealed record Report(IReadOnlyList<Outcome> Outcomes, int Messages, TimeSpan Elapsed, bool IsCorrect)
{
    public int Count(Fate fate) => Outcomes.Count(outcome => outcome.Fate == fate);
}
