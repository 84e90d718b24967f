namespace JoinGen.Benchmarks.Samples;

/// <summary>Four tasks meet again and again.</summary>
public class Barrier
{
    private const int Parties = 4;
    private const int Phases = 20_000;

    [Benchmark(OperationsPerInvoke = Parties * Phases)]
    public int Joins()
    {
        var barrier = new Classics.AsyncBarrier(Parties);
        return Run(() => barrier.SignalAndWaitAsync());
    }

    [Benchmark(OperationsPerInvoke = Parties * Phases)]
    public int DotNext()
    {
        using var barrier = new DotNext.Threading.AsyncBarrier(Parties);
        return Run(() => barrier.SignalAndWaitAsync());
    }

    private static int Run(Func<ValueTask> meet)
    {
        Parallelism.OnTasks(Parties, async _ =>
        {
            for (int phase = 0; phase < Phases; phase++)
            {
                await meet();
            }
        });
        return Phases;
    }
}
