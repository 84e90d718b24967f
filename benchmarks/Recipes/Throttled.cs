using System.Threading.Channels;
using System.Threading.Tasks.Dataflow;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>A producer posts jobs as they come, and at most eight run at once.</summary>
public class Throttled
{
    private const int Slots = 8;
    private const int Jobs = 50_000;

    private readonly int[] results = new int[Jobs];

    /// <summary>Whether each job gives up its thread once, as one that does I/O would.</summary>
    [Params(false, true)]
    public bool Yields { get; set; }

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long Joins()
    {
        var throttle = new Classics.Throttle<int>(Slots, job => new ValueTask(HandleAsync(job)));
        return Run(throttle.Post, () => JoinGen.Joins.Of(throttle).DrainAsync());
    }

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long ActionBlock()
    {
        var block = new ActionBlock<int>(HandleAsync, new() { MaxDegreeOfParallelism = Slots });
        return Run(job => block.Post(job), () =>
        {
            block.Complete();
            return block.Completion;
        });
    }

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long ParallelForEachAsync()
    {
        var jobs = Channel.CreateUnbounded<int>(new() { SingleReader = true });
        Task loop = Parallel.ForEachAsync(
            jobs.Reader.ReadAllAsync(),
            new ParallelOptions { MaxDegreeOfParallelism = Slots },
            (job, _) => new ValueTask(HandleAsync(job)));
        return Run(job => jobs.Writer.TryWrite(job), () =>
        {
            jobs.Writer.Complete();
            return loop;
        });
    }

    private async Task HandleAsync(int job)
    {
        if (Yields)
        {
            await Task.Yield();
        }

        results[job] = job % 7;
    }

    private long Run(Action<int> post, Func<Task> finish)
    {
        Array.Clear(results);
        for (int job = 0; job < Jobs; job++)
        {
            post(job);
        }

        finish().Wait();
        return results.Sum();
    }
}
