namespace JoinGen.Benchmarks;

/// <summary>Two threads whose messages have no data, paired off.</summary>
public partial class Tokens
{
    private const int Each = 500_000;

    [Benchmark(OperationsPerInvoke = Each)]
    public int Joins()
    {
        var pairs = new JoinPairs();
        Run(pairs.Left, pairs.Right);
        return pairs.Count;
    }

    [Benchmark(OperationsPerInvoke = Each)]
    public int Lock()
    {
        var gate = new Lock();
        int surplus = 0;
        int pairs = 0;
        Run(() => Arrive(1), () => Arrive(-1));
        return pairs;

        void Arrive(int side)
        {
            bool isPaired;
            lock (gate)
            {
                isPaired = surplus * side < 0;
                surplus += side;
            }

            if (isPaired)
            {
                Interlocked.Increment(ref pairs);
            }
        }
    }

    private static void Run(params Action[] sides) => Parallelism.OnThreads(2, side =>
    {
        for (int i = 0; i < Each; i++)
        {
            sides[side]();
        }
    });

    private sealed partial class JoinPairs
    {
        private int count;

        public int Count => count;

        [Join] public partial void Left();
        [Join] public partial void Right();

        [When("Left() & Right()", Inline = true)] private void Pair() => Interlocked.Increment(ref count);
    }
}
