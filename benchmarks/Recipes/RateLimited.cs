using System.Threading.RateLimiting;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>In each window, as many callers come as there are permits. The benchmark moves the clock, so nobody waits for it.</summary>
public class RateLimited
{
    private const int Permits = 1_000;
    private const int Windows = 50;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(1);

    [Benchmark(OperationsPerInvoke = Permits * Windows)]
    public long Joins()
    {
        var clock = new FakeTimeProvider();
        var limiter = new Classics.RateLimiter(Permits, Window, new JoinOptions { TimeProvider = clock });
        return Run(() => limiter.WaitAsync().IsCompletedSuccessfully, () =>
        {
            clock.Advance(Window);
            JoinGen.Joins.Of(limiter).WhenIdleAsync().Wait();
        });
    }

    /// <summary>It counts permits for each segment of its window, where the join knows the time of each.</summary>
    [Benchmark(OperationsPerInvoke = Permits * Windows)]
    public long SlidingWindow()
    {
        using var limiter = new SlidingWindowRateLimiter(new()
        {
            PermitLimit = Permits,
            QueueLimit = int.MaxValue,
            Window = TimeSpan.FromTicks(1),
            SegmentsPerWindow = 1,
            AutoReplenishment = false,
        });
        return Run(() => limiter.AcquireAsync().IsCompletedSuccessfully, () => limiter.TryReplenish());
    }

    private static long Run(Func<bool> pass, Action nextWindow)
    {
        long passed = 0;
        for (int window = 0; window < Windows; window++)
        {
            for (int caller = 0; caller < Permits; caller++)
            {
                passed += pass() ? 1 : 0;
            }

            nextWindow();
        }

        return passed;
    }
}
