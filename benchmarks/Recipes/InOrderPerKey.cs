using System.Collections.Concurrent;
using System.Threading.Channels;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>Jobs for 1,000 keys. Each folds its number into its key's checksum, which so depends on their order.</summary>
public class InOrderPerKey
{
    private const int Keys = 1_000;
    private const int Jobs = 100_000;

    private readonly int[] keys = Array.ConvertAll(Parallelism.Shuffled(Jobs, seed: 1), job => job % Keys);

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long Joins()
    {
        long[] sums = new long[Keys];
        var sequencer = new Classics.Sequencer<int, int>(job => HandleAsync(sums, job));
        for (int job = 0; job < Jobs; job++)
        {
            sequencer.Post(keys[job], job);
        }

        JoinGen.Joins.Of(sequencer).DrainAsync().Wait();
        return sums.Aggregate((left, right) => left ^ right);
    }

    /// <summary>Unlike the join, it keeps a channel for each key that it has ever seen.</summary>
    [Benchmark(OperationsPerInvoke = Jobs)]
    public long ChannelForEachKey()
    {
        long[] sums = new long[Keys];
        ConcurrentDictionary<int, Lazy<(ChannelWriter<int> Writer, Task Loop)>> lanes = new();
        Func<int, Lazy<(ChannelWriter<int>, Task)>> newLane = _ => new(() => Open(sums));
        for (int job = 0; job < Jobs; job++)
        {
            lanes.GetOrAdd(keys[job], newLane).Value.Writer.TryWrite(job);
        }

        Task.WaitAll(lanes.Values.Select(lane => lane.Value.Writer.TryComplete() ? lane.Value.Loop : Task.CompletedTask));
        return sums.Aggregate((left, right) => left ^ right);
    }

    private (ChannelWriter<int>, Task) Open(long[] sums)
    {
        var lane = Channel.CreateUnbounded<int>(new() { SingleReader = true });
        return (lane.Writer, LoopAsync());

        async Task LoopAsync()
        {
            while (await lane.Reader.WaitToReadAsync())
            {
                while (lane.Reader.TryRead(out int job))
                {
                    await HandleAsync(sums, job);
                }
            }
        }
    }

    private ValueTask HandleAsync(long[] sums, int job)
    {
        sums[keys[job]] = (sums[keys[job]] * 31) + job;
        return default;
    }
}
