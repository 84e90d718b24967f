namespace JoinGen.Benchmarks;

/// <summary>Far more threads than cores on one counter, where a lock that only spins would collapse.</summary>
public class ManyThreads
{
    private const int Calls = 3_200_000;

    [Params(2, 16)]
    public int Threads { get; set; }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Joins() => Run(new JoinCounter().Next);

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Lock() => Run(new LockedCounter().Next);

    private int Run(Func<int> next)
    {
        Parallelism.OnThreads(Threads, _ =>
        {
            for (int i = Calls / Threads; i > 0; i--)
            {
                next();
            }
        });
        return next();
    }
}
