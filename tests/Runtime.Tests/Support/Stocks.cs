namespace JoinGen.Runtime.Tests.Support;

/// <summary>Something to put items in and wait for them, written in each shape of class that gets a plan of its own.</summary>
internal interface IStock
{
    void Put(int item);

    /// <summary>Waits for an item. A keyed stock gives only the one asked for.</summary>
    ValueTask<int> Take(int item, CancellationToken cancellationToken = default);

    /// <summary>What a taker gets for an item: a stock that only counts gives 0.</summary>
    int Mark(int item) => item;

    /// <summary>The marks of the items that a pending message stands for.</summary>
    IEnumerable<int> ItemsIn(PendingMessage message) => [(int)message.Arguments[0]!];
}

internal static class Stocks
{
    public static TheoryData<string> Shapes => ["dataless", "queue", "keyed", "state", "general", "agenda", "timed"];

    public static IStock Create(string shape) => shape switch
    {
        "dataless" => new DatalessStock(),
        "queue" => new QueueStock(),
        "keyed" => new KeyedStock(),
        "state" => new StateStock(),
        "general" => new GeneralStock(),
        "agenda" => new AgendaStock(),
        "timed" => new TimedStock(new WatchedClock().Options),
        _ => throw new ArgumentOutOfRangeException(nameof(shape)),
    };

    public static IEnumerable<int> Left(this IStock stock) => Joins.Of(stock).Pending().SelectMany(stock.ItemsIn);
}

internal sealed partial class DatalessStock : IStock
{
    public void Put(int item) => Release();

    public ValueTask<int> Take(int item, CancellationToken cancellationToken) => Acquire(cancellationToken);

    public int Mark(int item) => 0;

    public IEnumerable<int> ItemsIn(PendingMessage message) => [0];

    [Join] private partial void Release();
    [Join] private partial ValueTask<int> Acquire(CancellationToken cancellationToken);

    [When("Release() & Acquire()")]
    private int Grant() => 0;
}

internal sealed partial class QueueStock : IStock
{
    public ValueTask<int> Take(int item, CancellationToken cancellationToken) => Next(cancellationToken);

    [Join] public partial void Put(int item);
    [Join] private partial ValueTask<int> Next(CancellationToken cancellationToken);

    [When("Put(item) & Next()")]
    private int Pass(int item) => item;
}

internal sealed partial class KeyedStock : IStock
{
    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take(int item, CancellationToken cancellationToken);

    [When("Put(item) & Take(item)")]
    private int Pass(int item) => item;
}

internal sealed partial class StateStock : IStock
{
    public StateStock() => Count(0);

    public void Put(int item) => Up();

    public ValueTask<int> Take(int item, CancellationToken cancellationToken) => Down(cancellationToken);

    public int Mark(int item) => 0;

    public IEnumerable<int> ItemsIn(PendingMessage message) => new int[message.Channel == nameof(Count) ? (int)message.Arguments[0]! : 1];

    [Join(State = true)] private partial void Count(int n);
    [Join] private partial void Up();
    [Join] private partial ValueTask<int> Down(CancellationToken cancellationToken);

    [When("Count(n) & Up()")]
    private void Increment(int n) => Count(n + 1);

    [When("Count(> 0 and n) & Down()")]
    private int Decrement(int n)
    {
        Count(n - 1);
        return 0;
    }
}

/// <summary>Has rival rules, a guard, and bodies that nothing can fold into the matching step.</summary>
internal sealed partial class GeneralStock : IStock
{
    private int fired;

    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take(int item, CancellationToken cancellationToken);

    [When("Put(item) & Take(item)")]
    [When("Put(item) & Take(wanted) when item + wanted >= 0")]
    private int Pass(int item)
    {
        Interlocked.Increment(ref fired);
        return item;
    }
}

/// <summary>Has a read, a group and an absence.</summary>
internal sealed partial class AgendaStock : IStock
{
    public AgendaStock() => Open();

    public IEnumerable<int> ItemsIn(PendingMessage message) => message.Arguments.Cast<int>();

    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take(int item, CancellationToken cancellationToken);
    [Join] public partial void Recalled(int item);
    [Join] private partial void Open();

    [When("?Open() & Put(item){1,2} & Take(item) & !Recalled(item)")]
    private int Pass(int item) => item;
}

/// <summary>Starts and ends a timeout for each message, on a clock that stands still.</summary>
internal sealed partial class TimedStock(JoinOptions options) : IStock
{
    [Join] public partial void Put(int item);
    [Join] public partial ValueTask<int> Take(int item, CancellationToken cancellationToken);

    [When("Put(item) & Take(item)")]
    private int Pass(int item) => item;

    [When("Take(_) after 1h")]
    private int GiveUp() => throw new TimeoutException();
}
