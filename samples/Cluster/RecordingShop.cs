using Shop;
using StackExchange.Redis;
using Order = Shop.Order;

namespace Cluster;

/// <summary>A shop that writes what it does to a list in the store, where it outlives any silo.</summary>
internal sealed class RecordingShop(IConnectionMultiplexer redis) : IShop
{
    private const string List = "results";

    public static string Shipped(Order order, Payment payment, Stock stock) => $"shipped {order} {payment} {stock}";

    public static string Rejected(Order order, Stock stock) => $"rejected {order} {stock}";

    public Task ShipAsync(Order order, Payment payment, Stock stock) => RecordAsync(Shipped(order, payment, stock));

    public Task RejectAsync(Order order, Stock stock) => RecordAsync(Rejected(order, stock));

    public Task CancelAsync(Order order) => RecordAsync($"cancelled {order}");

    public Task RestockAsync(Stock stock) => RecordAsync($"restocked {stock}");

    public Task RefundAsync(Payment payment) => RecordAsync($"refunded {payment}");

    /// <summary>How often each result was recorded.</summary>
    public async Task<Dictionary<string, int>> CountAsync() =>
        (await redis.GetDatabase().ListRangeAsync(List)).CountBy(result => result.ToString()).ToDictionary();

    private Task<long> RecordAsync(string result) => redis.GetDatabase().ListRightPushAsync(List, result);
}
