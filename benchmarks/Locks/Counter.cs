namespace JoinGen.Benchmarks;

internal sealed partial class JoinCounter
{
    public JoinCounter() => Count(0);

    [Join] public partial int Next();
    [Join(State = true)] private partial void Count(int n);

    [When("Count(n) & Next()")]
    private int Step(int n)
    {
        Count(n + 1);
        return n + 1;
    }
}

internal sealed class LockedCounter
{
    private readonly Lock gate = new();
    private int count;

    public int Next()
    {
        lock (gate)
        {
            return ++count;
        }
    }
}

public class Counter
{
    private const int Calls = 100_000;

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Joins()
    {
        var counter = new JoinCounter();
        int last = 0;
        for (int i = 0; i < Calls; i++)
        {
            last = counter.Next();
        }

        return last;
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int Lock()
    {
        var counter = new LockedCounter();
        int last = 0;
        for (int i = 0; i < Calls; i++)
        {
            last = counter.Next();
        }

        return last;
    }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int FloorSpinLock()
    {
        var shared = new Shared();
        for (int i = 0; i < Calls; i++)
        {
            shared.Gate.Enter();
            shared.Count++;
            shared.Gate.Exit();
        }

        return shared.Count;
    }

    /// <summary>What an optimistic version would cost at best: read, compute, and commit if nothing has changed.</summary>
    [Benchmark(OperationsPerInvoke = Calls)]
    public int FloorOptimistic()
    {
        var shared = new Shared();
        for (int done = 0; done < Calls;)
        {
            int seen = Volatile.Read(ref shared.Count);
            done += Interlocked.CompareExchange(ref shared.Count, seen + 1, seen) == seen ? 1 : 0;
        }

        return shared.Count;
    }

    private sealed class Shared
    {
        public BareSpinLock Gate;
        public int Count;
    }
}
