using System.Threading.Channels;

namespace JoinGen.Benchmarks.Samples;

/// <summary>A producer that pushes its items is pulled as an <see cref="IAsyncEnumerable{T}"/>, and runs one item ahead.</summary>
public class Generators
{
    private const int Items = 50_000;

    [Benchmark(OperationsPerInvoke = Items)]
    public long Joins() => Sum(new Classics.Generator<int>(async emit =>
    {
        for (int item = 0; item < Items && await emit.CallAsync(item); item++)
        {
        }
    }));

    [Benchmark(OperationsPerInvoke = Items)]
    public long BoundedChannel()
    {
        Channel<int> channel = Channel.CreateBounded<int>(1);
        _ = Task.Run(async () =>
        {
            for (int item = 0; item < Items; item++)
            {
                await channel.Writer.WriteAsync(item);
            }

            channel.Writer.Complete();
        });
        return Sum(channel.Reader.ReadAllAsync());
    }

    private static long Sum(IAsyncEnumerable<int> items) => Task.Run(async () =>
    {
        long sum = 0;
        await foreach (int item in items)
        {
            sum += item;
        }

        return sum;
    }).Result;
}
