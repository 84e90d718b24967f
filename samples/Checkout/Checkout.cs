using JoinGen;

namespace Shop;

/// <summary>Joins each order with its payment and its stock, in whatever order and on whatever threads they arrive.</summary>
public sealed partial class Checkout(IShop shop, JoinOptions options)
{
    [Join] public partial void Placed(int id, Order order);
    [Join] public partial void Paid(int id, Payment payment);
    [Join] public partial void Reserved(int id, Stock stock);

    [When("Placed(id, order) & Paid(id, payment) & Reserved(id, stock)")]
    private Task Ship(Order order, Payment payment, Stock stock) => shop.ShipAsync(order, payment, stock);

    // Both rules fit a declined payment. This one is the better match, so it wins.
    [When("Placed(id, order) & Paid(id, { Declined: true }) & Reserved(id, stock)")]
    private Task Reject(Order order, Stock stock) => shop.RejectAsync(order, stock);

    // Whatever has waited 15 minutes for its partners is undone.
    [When("Placed(_, order) after 15m")] private Task Expire(Order order) => shop.CancelAsync(order);
    [When("Reserved(_, stock) after 15m")] private Task Restock(Stock stock) => shop.RestockAsync(stock);
    [When("Paid(_, late) after 15m")] private Task Refund(Payment late) => late.Declined ? Task.CompletedTask : shop.RefundAsync(late);
}
