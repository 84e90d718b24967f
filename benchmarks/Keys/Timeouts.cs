using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Benchmarks;

/// <summary>Orders that wait for a payment or a timeout, a million in all, in backlogs of the given size.</summary>
public class Timeouts
{
    private const int Orders = 1_000_000;

    [Params(100_000, 1_000_000)]
    public int Pending { get; set; }

    [Benchmark(OperationsPerInvoke = Orders)]
    public int JoinsAllPaid() => InRounds(() =>
    {
        var orders = new ExpiringOrders(new JoinOptions());
        Each(orders.Placed);
        Each(orders.Paid);
        return orders.Ended;
    });

    [Benchmark(OperationsPerInvoke = Orders)]
    public int JoinsAllExpire() => InRounds(() =>
    {
        var clock = new FakeTimeProvider();
        var orders = new ExpiringOrders(new JoinOptions { TimeProvider = clock });
        Each(id =>
        {
            orders.Placed(id);
            if (id % 100 == 0)
            {
                clock.Advance(TimeSpan.FromMilliseconds(1));
            }
        });
        clock.Advance(TimeSpan.FromHours(1));
        return orders.Ended;
    });

    [Benchmark(OperationsPerInvoke = Orders)]
    public int TimerForEachAllPaid() => InRounds(() =>
    {
        ConcurrentDictionary<int, Timer> timers = [];
        int ended = 0;
        TimerCallback expire = id => timers.TryRemove((int)id!, out _);
        Each(id => timers[id] = new Timer(expire, id, TimeSpan.FromMinutes(15), Timeout.InfiniteTimeSpan));
        Each(id =>
        {
            if (timers.TryRemove(id, out Timer? timer))
            {
                timer.Dispose();
                ended++;
            }
        });
        return ended;
    });

    private int InRounds(Func<int> round) => Enumerable.Range(0, Orders / Pending).Sum(_ => round());

    private void Each(Action<int> send)
    {
        for (int id = 0; id < Pending; id++)
        {
            send(id);
        }
    }
}

internal sealed partial class ExpiringOrders(JoinOptions options)
{
    private int ended;

    public int Ended => ended;

    [Join] public partial void Placed(int id);
    [Join] public partial void Paid(int id);

    [When("Placed(id) & Paid(id)", Inline = true)]
    [When("Placed(_) after 15m", Inline = true)]
    private void End() => Interlocked.Increment(ref ended);
}
