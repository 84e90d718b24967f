using Orleans.Concurrency;
using Shop;

namespace JoinGen.Benchmarks;

// Each acknowledges a call once it is stored. None knows a repeated call, and the orders have no deadlines.
internal interface IPlainCounter : IGrainWithStringKey
{
    Task Add();

    Task<int> Read();
}

internal interface IBatchingCounter : IGrainWithStringKey
{
    Task Add();

    Task<int> Read();
}

internal interface IOrdersGrain : IGrainWithStringKey
{
    Task Placed(int id, string item);

    Task Paid(int id, int receipt, bool isDeclined);

    Task Reserved(int id, int shelf);
}

[GenerateSerializer]
internal sealed class CounterState
{
    [Id(0)] public int Count { get; set; }
}

[GenerateSerializer]
internal sealed class OrdersState
{
    [Id(0)] public Dictionary<int, OrderState> Orders { get; set; } = [];
}

[GenerateSerializer]
internal sealed class OrderState
{
    [Id(0)] public string? Item { get; set; }

    [Id(1)] public int? Receipt { get; set; }

    [Id(2)] public bool IsDeclined { get; set; }

    [Id(3)] public int? Shelf { get; set; }
}

internal sealed class PlainCounter : Grain<CounterState>, IPlainCounter
{
    public Task Add()
    {
        State.Count++;
        return WriteStateAsync();
    }

    public Task<int> Read() => Task.FromResult(State.Count);
}

/// <summary>The changes that come during one write share the next.</summary>
internal abstract class BatchingGrain<T> : Grain<T>
{
    private Task? writing;
    private Task? next;

    protected Task StoreAsync() => writing is { IsCompleted: false } ? next ??= WriteNextAsync() : next ?? (writing = WriteStateAsync());

    private async Task WriteNextAsync()
    {
        await writing!.ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.ForceYielding);
        next = null;
        await (writing = WriteStateAsync());
    }
}

[Reentrant]
internal sealed class BatchingCounter : BatchingGrain<CounterState>, IBatchingCounter
{
    public Task Add()
    {
        State.Count++;
        return StoreAsync();
    }

    public Task<int> Read() => Task.FromResult(State.Count);
}

[Reentrant]
internal sealed class OrdersGrain(IShop shop) : BatchingGrain<OrdersState>, IOrdersGrain
{
    public Task Placed(int id, string item) => ChangeAsync(id, order => order.Item = item);

    public Task Paid(int id, int receipt, bool isDeclined) => ChangeAsync(id, order => (order.Receipt, order.IsDeclined) = (receipt, isDeclined));

    public Task Reserved(int id, int shelf) => ChangeAsync(id, order => order.Shelf = shelf);

    private async Task ChangeAsync(int id, Action<OrderState> change)
    {
        OrderState order = State.Orders.GetValueOrDefault(id) ?? (State.Orders[id] = new OrderState());
        change(order);
        if (order is { Item: { } item, Receipt: int receipt, Shelf: int shelf })
        {
            await (order.IsDeclined ? shop.RejectAsync(new Order(id, item), new Stock(shelf)) : shop.ShipAsync(new Order(id, item), new Payment(receipt, false), new Stock(shelf)));
            State.Orders.Remove(id);
        }

        await StoreAsync();
    }
}
