namespace JoinGen.Benchmarks.Samples;

/// <summary>Two tasks read a variable, and change it through a function.</summary>
public class SharedCell
{
    private const int Each = 100_000;

    [Benchmark(OperationsPerInvoke = 2 * Each)]
    public long Joins()
    {
        var cell = new Classics.Cell<long>(0);
        return Run(cell.GetAsync, cell.UpdateAsync);
    }

    [Benchmark(OperationsPerInvoke = 2 * Each)]
    public long Lock()
    {
        var gate = new Lock();
        long value = 0;
        return Run(GetAsync, UpdateAsync);

        ValueTask<long> GetAsync()
        {
            lock (gate)
            {
                return new(value);
            }
        }

        ValueTask UpdateAsync(Func<long, long> change)
        {
            lock (gate)
            {
                value = change(value);
                return default;
            }
        }
    }

    private static long Run(Func<ValueTask<long>> get, Func<Func<long, long>, ValueTask> update)
    {
        Parallelism.OnTasks(2, async _ =>
        {
            for (int i = 0; i < Each / 2; i++)
            {
                await update(value => value + 1);
                await get();
            }
        });
        return get().AsTask().Result;
    }
}
