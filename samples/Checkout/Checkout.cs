using JoinGen;

namespace Shop;

/// <summary>Joins each order with its payment and its stock, in whatever order and on whatever threads they arrive.</summary>
public sealed partial class Checkout(IWarehouse warehouse)
{
    [Join] public partial void Placed(int id, Order order);
    [Join] public partial void Paid(int id, Payment payment);
    [Join] public partial void Reserved(int id, Stock stock);

    [When("Placed(id, order) & Paid(id, payment) & Reserved(id, stock)")]
    private Task Ship(Order order, Payment payment, Stock stock) => warehouse.ShipAsync(order, payment, stock);

    // Both rules fit a declined payment. This one is the better match, so it wins.
    [When("Placed(id, order) & Paid(id, { Declined: true }) & Reserved(id, stock)")]
    private Task Reject(Order order, Stock stock) => warehouse.ReleaseAsync(order, stock);
}
