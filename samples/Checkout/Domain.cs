namespace Shop;

public sealed record Order(int Id, string Item);

public sealed record Payment(int Receipt, bool Declined);

public sealed record Stock(int Shelf);

public interface IShop
{
    Task ShipAsync(Order order, Payment payment, Stock stock);

    Task RejectAsync(Order order, Stock stock);

    Task CancelAsync(Order order);

    Task RestockAsync(Stock stock);

    Task RefundAsync(Payment payment);
}
