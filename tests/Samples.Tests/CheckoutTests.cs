using Microsoft.Extensions.Time.Testing;
using Shop;

namespace JoinGen.Samples.Tests;

public sealed class CheckoutTests
{
    private static readonly Order Lamp = new(1, "lamp");
    private static readonly Stock Shelf = new(7);
    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    private readonly Ledger ledger = new();
    private readonly FakeTimeProvider clock = new();
    private readonly Checkout checkout;

    public CheckoutTests() => checkout = new(ledger, new JoinOptions { TimeProvider = clock });

    [Theory]
    [InlineData("ops")]
    [InlineData("osp")]
    [InlineData("pos")]
    [InlineData("pso")]
    [InlineData("sop")]
    [InlineData("spo")]
    public async Task The_payment_decides_an_order_whatever_arrives_first(string arrivals)
    {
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
            ledger.Outcomes);
    }

    [Fact]
    public async Task Another_orders_payment_ships_nothing()
    {
        checkout.Placed(1, Lamp);
        checkout.Reserved(1, Shelf);
        checkout.Paid(2, new(10, Declined: false));

        Assert.Equal(3, (await Patience.SettledAsync(checkout)).Length);
        Assert.Empty(ledger.Outcomes);
    }

    [Fact]
    public async Task A_payment_at_the_last_moment_ships_and_nothing_expires()
    {
        Payment payment = new(10, Declined: false);
        checkout.Placed(1, Lamp);
        checkout.Reserved(1, Shelf);

        clock.Advance(Quarter - TimeSpan.FromTicks(1));
        checkout.Paid(1, payment);
        clock.Advance(Quarter);

        Assert.Empty(await Patience.SettledAsync(checkout));
        Assert.Equal([new Outcome(Fate.Shipped, Lamp, payment, Shelf)], ledger.Outcomes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_unpaid_order_expires_and_its_late_payment_is_refunded_unless_declined(bool declined)
    {
        Payment late = new(10, declined);
        Outcome[] undone = [new(Fate.Expired, Lamp), new(Fate.Restocked, Stock: Shelf)];
        checkout.Placed(1, Lamp);
        checkout.Reserved(1, Shelf);

        clock.Advance(Quarter);
        Assert.Empty(await Patience.SettledAsync(checkout));
        Assert.Equal(undone, ledger.Outcomes);

        checkout.Paid(1, late);
        clock.Advance(Quarter);
        Assert.Empty(await Patience.SettledAsync(checkout));
        Assert.Equal(declined ? undone : [.. undone, new(Fate.Refunded, Payment: late)], ledger.Outcomes);
    }

    [Fact]
    public async Task A_paid_order_whose_stock_comes_too_late_is_undone()
    {
        Payment payment = new(10, Declined: false);
        checkout.Placed(1, Lamp);
        checkout.Paid(1, payment);

        clock.Advance(Quarter);
        checkout.Reserved(1, Shelf);
        clock.Advance(Quarter);

        Assert.Empty(await Patience.SettledAsync(checkout));
        Assert.Equal([new(Fate.Expired, Lamp), new(Fate.Restocked, Stock: Shelf), new Outcome(Fate.Refunded, Payment: payment)], ledger.Outcomes);
    }

    [Theory]
    [InlineData(1, 1, 0, 0, 0)]
    [InlineData(10, 6, 2, 2, 1)]
    [InlineData(5_000, 3_000, 1_000, 1_000, 500)]
    public async Task The_simulation_accounts_for_every_message(int orders, int shipped, int rejected, int expired, int refunded)
    {
        Report report = await Simulation.RunAsync(orders).Soon();

        Assert.True(report.IsCorrect);
        Assert.Equal([shipped, rejected, expired, expired, refunded], Enum.GetValues<Fate>().Select(report.Count));
        Assert.Equal((3 * (shipped + rejected)) + (2 * expired) + refunded, report.Messages);
    }
}
