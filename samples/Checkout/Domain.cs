namespace Shop;

public sealed record Order(int Id, string Item);

public sealed record Payment(int Receipt, bool Declined);

public sealed record Stock(int Shelf);

public interface IWarehouse
{
    Task ShipAsync(Order order, Payment payment, Stock stock);

    Task ReleaseAsync(Order order, Stock stock);
}
