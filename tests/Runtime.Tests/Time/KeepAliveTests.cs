using System.Runtime.CompilerServices;
using JoinGen.Runtime.Tests.Memory;

namespace JoinGen.Runtime.Tests.Time;

/// <summary>On the system clock, since it is the system's timer queue that holds an object.</summary>
[Collection(nameof(Alone))]
public sealed class KeepAliveTests
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    [Fact]
    public async Task A_pending_timeout_keeps_its_object_alive()
    {
        WeakReference orders = Forget(Day, join => join.Placed(1));
        Assert.False(IsCollected(orders));
        Assert.Equal(["Placed(1)"], await orders.Target!.Close());
    }

    [Theory]
    [InlineData("taken")]
    [InlineData("withdrawn")]
    [InlineData("ripened")]
    [InlineData("fired")]
    [InlineData("infinite")]
    [InlineData("closed")]
    [InlineData("faulted")]
    public void Nothing_else_does(string fate)
    {
        using var source = new CancellationTokenSource();
        WeakReference orders = fate switch
        {
            "taken" => Forget(Day, join => join.Placed(1), join => join.Paid(1)),
            "withdrawn" => Forget(Day, join => join.Payment(1, source.Token), _ => source.Cancel()),
            "ripened" => Forget(TimeSpan.FromMilliseconds(1), join => join.Shelved()),
            "fired" => Forget(TimeSpan.FromMilliseconds(1), join => join.Later(() => { })),
            "infinite" => Forget(Timeout.InfiniteTimeSpan, join => join.Placed(1)),
            "closed" => Forget(Day, join => join.Placed(1), join => Joins.Of(join).CloseAsync()),
            _ => Forget(Day, join => join.Placed(1), join => join.Break()),
        };
        Waiting.Until(() => IsCollected(orders));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference Forget(TimeSpan patience, params Action<Orders>[] steps)
    {
        var orders = new Orders(patience);
        Array.ForEach(steps, step => step(orders));
        return new WeakReference(orders);
    }

    private static bool IsCollected(WeakReference reference)
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return !reference.IsAlive;
    }
}
