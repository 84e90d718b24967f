using System.Threading.Channels;

namespace JoinGen.Benchmarks.Samples;

/// <summary>A producer and a consumer, with room for so many items between them.</summary>
public class Buffer
{
    private const int Items = 200_000;

    [Params(100, 100_000)]
    public int Capacity { get; set; }

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins()
    {
        var buffer = new Classics.BoundedBuffer<int>(Capacity);
        return Run(Items, item => buffer.PutAsync(item), () => buffer.TakeAsync());
    }

    [Benchmark(OperationsPerInvoke = Items)]
    public long BoundedChannel()
    {
        Channel<int> channel = Channel.CreateBounded<int>(Capacity);
        return Run(Items, item => channel.Writer.WriteAsync(item), () => channel.Reader.ReadAsync());
    }

    internal static long Run(int items, Func<int, ValueTask> put, Func<ValueTask<int>> take)
    {
        long sum = 0;
        Parallelism.OnTasks(2, async task =>
        {
            long own = 0;
            for (int item = 0; item < items; item++)
            {
                if (task == 0)
                {
                    await put(item);
                }
                else
                {
                    own += await take();
                }
            }

            Interlocked.Add(ref sum, own);
        });
        return sum;
    }
}
