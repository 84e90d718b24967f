using System.Runtime.InteropServices;

namespace JoinGen.Benchmarks.Samples;

/// <summary>Two tasks each tell a value under a key, read it and take it out again.</summary>
public class Tuples
{
    private const int Each = 50_000;

    [Benchmark(OperationsPerInvoke = 2 * Each)]
    public long Joins()
    {
        var space = new Classics.TupleSpace<int, int>();
        return Run(space.Tell, key => space.AskAsync(key), key => space.GetAsync(key));
    }

    [Benchmark(OperationsPerInvoke = 2 * Each)]
    public long LockAndDictionaryOfQueues()
    {
        var space = new LockedSpace();
        return Run(space.Tell, key => space.FindAsync(key, takes: false), key => space.FindAsync(key, takes: true));
    }

    private static long Run(Action<int, int> tell, Func<int, ValueTask<int>> ask, Func<int, ValueTask<int>> get)
    {
        long total = 0;
        Parallelism.OnTasks(2, async task =>
        {
            long sum = 0;
            for (int key = task; key < 2 * Each; key += 2)
            {
                tell(key, key);
                sum += await ask(key) + await get(key);
            }

            Interlocked.Add(ref total, sum);
        });
        return total;
    }

    private sealed class LockedSpace
    {
        private readonly Lock gate = new();
        private readonly Dictionary<int, Queue<int>> values = [];
        private readonly Dictionary<int, List<(bool Takes, TaskCompletionSource<int> Source)>> waiters = [];

        public void Tell(int key, int value)
        {
            lock (gate)
            {
                if (waiters.Count == 0 || !Serve(key, value))
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(values, key, out _) ??= new(1)).Enqueue(value);
                }
            }
        }

        public ValueTask<int> FindAsync(int key, bool takes)
        {
            lock (gate)
            {
                if (values.TryGetValue(key, out Queue<int>? queue))
                {
                    int value = takes ? queue.Dequeue() : queue.Peek();
                    _ = queue.Count == 0 && values.Remove(key);
                    return new(value);
                }

                var source = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
                (CollectionsMarshal.GetValueRefOrAddDefault(waiters, key, out _) ??= []).Add((takes, source));
                return new(source.Task);
            }
        }

        /// <summary>Answers all who read, and the first who takes. Returns whether there was one.</summary>
        private bool Serve(int key, int value)
        {
            if (!waiters.TryGetValue(key, out List<(bool Takes, TaskCompletionSource<int> Source)>? waiting))
            {
                return false;
            }

            waiting.RemoveAll(waiter => !waiter.Takes && waiter.Source.TrySetResult(value));
            bool isTaken = waiting.Count > 0;
            if (isTaken)
            {
                waiting[0].Source.SetResult(value);
                waiting.RemoveAt(0);
            }

            _ = waiting.Count == 0 && waiters.Remove(key);
            return isTaken;
        }
    }
}
