using Orleans.Concurrency;
using Shop;

namespace JoinGen.Benchmarks;

// Each acknowledges a call once it is stored. All but the bare counter know a repeated call, by its caller and its number.
// The orders have no deadlines.
internal interface IBareCounter : IGrainWithStringKey
{
    Task Add();

    Task<int> Read();
}

internal interface ICounterGrain : IGrainWithStringKey
{
    Task Add(CallId call);

    Task<int> Read();
}

internal interface IOrdersGrain : IGrainWithStringKey
{
    Task Placed(CallId call, int id, string item);

    Task Paid(CallId call, int id, int receipt, bool isDeclined);

    Task Reserved(CallId call, int id, int shelf);
}

[GenerateSerializer, Immutable]
internal readonly record struct CallId(string Caller, long Number);

[GenerateSerializer]
internal class KnownCalls
{
    [Id(0)] public Dictionary<string, long> Last { get; set; } = [];

    public bool IsNew(CallId call) => Last.GetValueOrDefault(call.Caller) < call.Number && (Last[call.Caller] = call.Number) > 0;
}

[GenerateSerializer]
internal sealed class BareState
{
    [Id(0)] public int Count { get; set; }
}

[GenerateSerializer]
internal sealed class CounterState : KnownCalls
{
    [Id(0)] public int Count { get; set; }
}

[GenerateSerializer]
internal sealed class OrdersState : KnownCalls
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

internal sealed class BareCounter : Grain<BareState>, IBareCounter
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
internal sealed class CounterGrain : BatchingGrain<CounterState>, ICounterGrain
{
    public Task Add(CallId call)
    {
        State.Count += State.IsNew(call) ? 1 : 0;
        return StoreAsync();
    }

    public Task<int> Read() => Task.FromResult(State.Count);
}

[Reentrant]
internal sealed class OrdersGrain(IShop shop) : BatchingGrain<OrdersState>, IOrdersGrain
{
    public Task Placed(CallId call, int id, string item) => ChangeAsync(call, id, order => order.Item = item);

    public Task Paid(CallId call, int id, int receipt, bool isDeclined) =>
        ChangeAsync(call, id, order => (order.Receipt, order.IsDeclined) = (receipt, isDeclined));

    public Task Reserved(CallId call, int id, int shelf) => ChangeAsync(call, id, order => order.Shelf = shelf);

    private async Task ChangeAsync(CallId call, int id, Action<OrderState> change)
    {
        if (!State.IsNew(call))
        {
            await StoreAsync();
            return;
        }

        OrderState order = State.Orders.GetValueOrDefault(id) ?? (State.Orders[id] = new OrderState());
        change(order);
        if (order is { Item: { } item, Receipt: int receipt, Shelf: int shelf })
        {
            await (order.IsDeclined
                ? shop.RejectAsync(new Order(id, item), new Stock(shelf))
                : shop.ShipAsync(new Order(id, item), new Payment(receipt, false), new Stock(shelf)));
            State.Orders.Remove(id);
        }

        await StoreAsync();
    }
}
