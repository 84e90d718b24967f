using System.Threading.Channels;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>A writer that is four times as fast as its reader, on a queue that drops its oldest items.</summary>
public class Dropping
{
    private const int Items = 400_000;

    [Params(100, 100_000)]
    public int Capacity { get; set; }

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins()
    {
        var queue = new Classics.RecentItems<int>(Capacity);
        long sum = 0;
        for (int item = 1; item <= Items; item++)
        {
            queue.Put(item);
            sum += item % 4 == 0 && queue.TakeAsync() is { IsCompletedSuccessfully: true } taken ? taken.Result : 0;
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long BoundedChannel()
    {
        var queue = Channel.CreateBounded<int>(new BoundedChannelOptions(Capacity) { FullMode = BoundedChannelFullMode.DropOldest });
        long sum = 0;
        for (int item = 1; item <= Items; item++)
        {
            queue.Writer.TryWrite(item);
            sum += item % 4 == 0 && queue.Reader.TryRead(out int taken) ? taken : 0;
        }

        return sum;
    }
}
