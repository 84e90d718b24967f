using Shop;

namespace JoinGen.Samples.Tests;

public sealed class CheckoutTests
{
    private static readonly Order Lamp = new(1, "lamp");
    private static readonly Stock Shelf = new(7);

    private readonly Ledger ledger = new();

    [Theory]
    [InlineData("ops")]
    [InlineData("osp")]
    [InlineData("pos")]
    [InlineData("pso")]
    [InlineData("sop")]
    [InlineData("spo")]
    public async Task The_payment_decides_an_order_whatever_arrives_first(string arrivals)
    {
        var checkout = new Checkout(ledger);
        Order rug = new(2, "rug");
        Payment accepted = new(10, Declined: false);
        Dictionary<char, Action> send = new()
        {
            ['o'] = () => { checkout.Placed(1, Lamp); checkout.Placed(2, rug); },
            ['p'] = () => { checkout.Paid(2, new(11, Declined: true)); checkout.Paid(1, accepted); },
            ['s'] = () => { checkout.Reserved(1, Shelf); checkout.Reserved(2, new(8)); },
        };

        foreach (char arrival in arrivals)
        {
            send[arrival]();
        }

        Assert.Empty(await Patience.SettledAsync(checkout));
        Assert.Equal(
            [new(Fate.Shipped, Lamp, accepted, Shelf), new Outcome(Fate.Rejected, rug, null, new(8))],
            ledger.Outcomes.OrderBy(outcome => outcome.Order.Id));
    }

    [Fact]
    public async Task Another_orders_payment_ships_nothing()
    {
        var checkout = new Checkout(ledger);

        checkout.Placed(1, Lamp);
        checkout.Reserved(1, Shelf);
        checkout.Paid(2, new(10, Declined: false));

        Assert.Equal(3, (await Patience.SettledAsync(checkout)).Length);
        Assert.Empty(ledger.Outcomes);
    }

    [Theory]
    [InlineData(1, 1, 0, 0)]
    [InlineData(10, 7, 2, 1)]
    [InlineData(5_000, 3_500, 1_000, 500)]
    public async Task The_simulation_accounts_for_every_order(int orders, int shipped, int rejected, int unpaid)
    {
        Report report = await Simulation.RunAsync(orders).Soon();

        Assert.True(report.IsCorrect);
        Assert.Equal((shipped, rejected, unpaid), (report.Count(Fate.Shipped), report.Count(Fate.Rejected), report.Count(Fate.Unpaid)));
        Assert.Equal((3 * orders) - unpaid, report.Messages);
    }
}
