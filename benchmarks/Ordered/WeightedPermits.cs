using System.Threading.RateLimiting;

namespace JoinGen.Benchmarks.Ordered;

/// <summary>Eight tasks take one to five of ten permits, give up their thread, and return them. Nobody may overtake.</summary>
public class WeightedPermits
{
    private const int Tasks = 8;
    private const int Permits = 10;
    private const int Turns = 40_000;

    [Benchmark(OperationsPerInvoke = Turns)]
    public long Joins()
    {
        var semaphore = new Classics.FairSemaphore(Permits);
        return Run(async count =>
        {
            await semaphore.AcquireAsync(count);
            await Task.Yield();
            semaphore.Release(count);
        });
    }

    [Benchmark(OperationsPerInvoke = Turns)]
    public long ConcurrencyLimiter()
    {
        using var limiter = new ConcurrencyLimiter(new() { PermitLimit = Permits, QueueLimit = int.MaxValue });
        return Run(async count =>
        {
            using RateLimitLease lease = await limiter.AcquireAsync(count);
            await Task.Yield();
        });
    }

    private static long Run(Func<int, ValueTask> hold)
    {
        long[] held = new long[Tasks];
        Parallelism.OnTasks(Tasks, async task =>
        {
            for (int turn = task; turn < Turns; turn += Tasks)
            {
                await hold(1 + (turn % 5));
                held[task] += 1 + (turn % 5);
            }
        });
        return held.Sum();
    }
}
