using System.Diagnostics;
using System.Threading.Channels;

namespace JoinGen.Benchmarks;

/// <summary>How long an unrelated work item waits for the pool, beside 16 pairs that pass a ball back and forth without a pause.</summary>
internal static partial class Fairness
{
    private const int Pairs = 16;
    private const int Turns = 7;
    private const int ProbesInATurn = 300;

    public static void Print()
    {
        (string Name, Action<Rally> Start)[] loads =
            [("Channels", StartChannels), ("Objects whose rules call each other", StartRules), ("Loops that await objects", StartLoops)];
        List<double>[] waits = [.. loads.Select(_ => new List<double>())];
        long[] passes = new long[loads.Length];
        double[] seconds = new double[loads.Length];
        for (int turn = -1; turn < Turns; turn++)
        {
            foreach ((int i, (_, Action<Rally> start)) in loads.Index())
            {
                Rally[] rallies = [.. Enumerable.Range(0, Pairs).Select(_ => new Rally())];
                long begin = Stopwatch.GetTimestamp();
                Array.ForEach(rallies, start);
                double[] measured = [.. Enumerable.Range(0, ProbesInATurn).Select(_ => Probe())];
                Array.ForEach(rallies, rally => rally.IsOver = true);

                // The first turn warms up.
                if (turn >= 0)
                {
                    waits[i].AddRange(measured);
                    passes[i] += rallies.Sum(rally => rally.Passes);
                    seconds[i] += Stopwatch.GetElapsedTime(begin).TotalSeconds;
                }
            }
        }

        Array.ForEach(waits, wait => wait.Sort());
        Console.WriteLine(
            "| Beside 16 pairs of | Median wait, µs | 99th percentile, µs | Median over that of Channels | Million passes a second |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        foreach ((int i, List<double> wait) in waits.Index())
        {
            double median = wait[wait.Count / 2];
            double ratio = median / waits[0][wait.Count / 2];
            Console.WriteLine(
                $"| {loads[i].Name} | {median:N1} | {wait[wait.Count * 99 / 100]:N0} | {ratio:N2} | {passes[i] / seconds[i] / 1e6:N1} |");
        }
    }

    /// <summary>Queues a work item, and sleeps so as to leave the cores to the pool.</summary>
    private static double Probe()
    {
        long started = 0;
        long queued = Stopwatch.GetTimestamp();
        ThreadPool.UnsafeQueueUserWorkItem(_ => Volatile.Write(ref started, Stopwatch.GetTimestamp()), null);
        do
        {
            Thread.Sleep(1);
        }
        while (Volatile.Read(ref started) == 0);

        return Stopwatch.GetElapsedTime(queued, started).TotalMicroseconds;
    }

    private static void StartChannels(Rally rally)
    {
        Channel<int> left = Channel.CreateUnbounded<int>();
        Channel<int> right = Channel.CreateUnbounded<int>();
        _ = PlayAsync(rally, () => left.Reader.ReadAsync(), ball => right.Writer.TryWrite(ball));
        _ = PlayAsync(rally, () => right.Reader.ReadAsync(), ball => left.Writer.TryWrite(ball));
        left.Writer.TryWrite(0);
    }

    private static void StartLoops(Rally rally)
    {
        Mailbox left = new();
        Mailbox right = new();
        _ = PlayAsync(rally, left.Take, right.Put);
        _ = PlayAsync(rally, right.Take, left.Put);
        left.Put(0);
    }

    private static void StartRules(Rally rally)
    {
        var left = new Player(rally);
        left.Partner = new Player(rally) { Partner = left };
        left.Ball(0);
    }

    private static async Task PlayAsync(Rally rally, Func<ValueTask<int>> receive, Action<int> send)
    {
        while (!rally.IsOver)
        {
            int ball = await receive();
            rally.Passes++;
            send(ball + 1);
        }
    }

    private sealed class Rally
    {
        private volatile bool isOver;

        public bool IsOver { get => isOver; set => isOver = value; }

        public long Passes { get; set; }
    }

    private sealed partial class Player(Rally rally)
    {
        public Player? Partner { get; set; }

        [Join] public partial void Ball(int ball);

        [When("Ball(ball)")]
        private void Return(int ball)
        {
            rally.Passes++;
            if (!rally.IsOver)
            {
                Partner!.Ball(ball + 1);
            }
        }
    }
}
