using System.Threading.Channels;

namespace JoinGen.Benchmarks.Ordered;

/// <summary>A queue is filled, and then each item that is taken is followed by a new one. Equal priorities leave oldest first.</summary>
public class Priorities
{
    private const int Backlog = 10_000;
    private const int Items = 100_000;

    private readonly int[] noise = Parallelism.Shuffled(Items, seed: 1);

    /// <summary>How many different priorities there are.</summary>
    [Params(10, Items)]
    public int Levels { get; set; }

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins()
    {
        var queue = new Classics.UrgentFirst<int>();
        return Run(queue.Put, () => queue.TakeAsync().Result);
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long PrioritizedChannel()
    {
        var queue = Channel.CreateUnboundedPrioritized<(int Rank, int Item)>();
        return Run(
            (priority, item) => queue.Writer.TryWrite((-priority, item)),
            () => queue.Reader.TryRead(out (int Rank, int Item) next) ? next.Item : -1);
    }

    private long Run(Action<int, int> put, Func<int> take)
    {
        long checksum = 0;
        for (int item = 0; item < Items + Backlog; item++)
        {
            if (item < Items)
            {
                put(noise[item] % Levels, item);
            }

            checksum = item < Backlog ? 0 : (checksum * 31) + take();
        }

        return checksum;
    }
}
