using Polly;
using Polly.Retry;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>Jobs run on the pool, and one in ten fails twice. The first pause is a millisecond, on the system's clock.</summary>
public class Retries
{
    private const int Jobs = 100_000;
    private const int Attempts = 3;

    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(1);

    private readonly int[] tries = new int[Jobs];
    private readonly CountdownEvent left = new(Jobs);
    private readonly ResiliencePipeline<bool> pipeline = new ResiliencePipelineBuilder<bool>().AddRetry(new RetryStrategyOptions<bool>
    {
        ShouldHandle = static attempt => new(!attempt.Outcome.Result),
        MaxRetryAttempts = Attempts - 1,
        BackoffType = DelayBackoffType.Exponential,
        Delay = FirstDelay,
    }).Build();

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long Joins() => Run(new Classics.Retrier<int>(TryAsync, _ => left.Signal(), Attempts, FirstDelay).Post);

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long LoopWithDelay() => RunOnPool(async job =>
    {
        for (TimeSpan delay = FirstDelay; !await TryAsync(job); delay *= 2)
        {
            await Task.Delay(delay);
        }
    });

    [Benchmark(OperationsPerInvoke = Jobs)]
    public long Polly() => RunOnPool(job =>
        pipeline.ExecuteAsync(static (work, _) => new ValueTask<bool>(work.Owner.TryAsync(work.Job)), (Owner: this, Job: job)).AsTask());

    private Task<bool> TryAsync(int job)
    {
        bool isDone = ++tries[job] == Attempts || job % 10 != 0;
        if (isDone)
        {
            left.Signal();
        }

        return Task.FromResult(isDone);
    }

    private long RunOnPool(Func<int, Task> work) =>
        Run(job => ThreadPool.UnsafeQueueUserWorkItem(static item => _ = item.Work(item.Job), (Work: work, Job: job), preferLocal: false));

    private long Run(Action<int> post)
    {
        Array.Clear(tries);
        left.Reset();
        for (int job = 0; job < Jobs; job++)
        {
            post(job);
        }

        left.Wait();
        return tries.Sum();
    }
}
