namespace JoinGen.Benchmarks.Samples;

/// <summary>A burst of signals, of which only the last would be acted on.</summary>
public class Debounce
{
    private const int Signals = 100_000;

    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(10);

    [Benchmark(OperationsPerInvoke = Signals)]
    public int Joins()
    {
        var debouncer = new Classics.Debouncer<int>(Quiet, _ => Task.CompletedTask, new JoinOptions());
        for (int signal = 1; signal <= Signals; signal++)
        {
            debouncer.Signal(signal);
        }

        return (int)JoinGen.Joins.Of(debouncer).CloseAsync().Result.Single().Arguments[0]!;
    }

    [Benchmark(OperationsPerInvoke = Signals)]
    public int LockAndTimer()
    {
        var gate = new Lock();
        int last = 0;
        using var timer = new Timer(_ => Console.WriteLine(last));
        for (int signal = 1; signal <= Signals; signal++)
        {
            lock (gate)
            {
                last = signal;
                timer.Change(Quiet, Timeout.InfiniteTimeSpan);
            }
        }

        return last;
    }
}
