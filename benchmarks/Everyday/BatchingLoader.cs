using Classics;

namespace JoinGen.Benchmarks.Everyday;

/// <summary>200 callers each ask for one value after another, and the requests go out in batches of 100.</summary>
public class BatchingLoader
{
    private const int Callers = 200;
    private const int Each = 500;

    [Benchmark(OperationsPerInvoke = Callers * Each)]
    public long Joins()
    {
        var batcher = new Batcher<int, int>(LoadAsync, new JoinOptions());
        return Run(request => batcher.CallAsync(request), () => JoinGen.Joins.Of(batcher).DrainAsync());
    }

    [Benchmark(OperationsPerInvoke = Callers * Each)]
    public long LockListAndSources()
    {
        using var loader = new LockedLoader();
        return Run(loader.CallAsync, () => Task.CompletedTask);
    }

    private static Task<IReadOnlyList<int>> LoadAsync(IReadOnlyList<int> requests)
    {
        int[] responses = new int[requests.Count];
        for (int i = 0; i < responses.Length; i++)
        {
            responses[i] = requests[i] * 2;
        }

        return Task.FromResult<IReadOnlyList<int>>(responses);
    }

    /// <summary>The callers share the requests, so that no partial batch is left to wait for its timer.</summary>
    private static long Run(Func<int, Task<int>> call, Func<Task> finish)
    {
        long total = 0;
        int next = 0;
        Parallelism.OnTasks(Callers, async _ =>
        {
            long sum = 0;
            for (int request; (request = Interlocked.Increment(ref next)) <= Callers * Each;)
            {
                sum += await call(request);
            }

            Interlocked.Add(ref total, sum);
        });
        finish().Wait();
        return total;
    }

    private sealed class LockedLoader : IDisposable
    {
        private readonly Lock gate = new();
        private readonly Timer timer;
        private Batch batch = new();

        public LockedLoader() => timer = new Timer(_ => Flush());

        public Task<int> CallAsync(int request)
        {
            var source = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
            Batch? full = null;
            lock (gate)
            {
                batch.Requests.Add(request);
                batch.Sources.Add(source);
                if (batch.Requests.Count == 1)
                {
                    timer.Change(50, Timeout.Infinite);
                }
                else if (batch.Requests.Count == 100)
                {
                    full = batch;
                    batch = new Batch();
                }
            }

            _ = full?.SendAsync();
            return source.Task;
        }

        public void Dispose() => timer.Dispose();

        private void Flush()
        {
            Batch partial;
            lock (gate)
            {
                partial = batch;
                batch = new Batch();
            }

            _ = partial.SendAsync();
        }
    }

    private sealed class Batch
    {
        public List<int> Requests { get; } = new(100);

        public List<TaskCompletionSource<int>> Sources { get; } = new(100);

        public async Task SendAsync()
        {
            try
            {
                IReadOnlyList<int> responses = await LoadAsync(Requests);
                for (int i = 0; i < Sources.Count; i++)
                {
                    Sources[i].SetResult(responses[i]);
                }
            }
            catch (Exception exception)
            {
                Sources.ForEach(source => source.TrySetException(exception));
            }
        }
    }
}
