namespace JoinGen.Benchmarks.Recipes;

/// <summary>The recipe for a lock and its condition: two tasks add stock, and two remove it, waiting until there is enough.</summary>
public partial class GuardedState
{
    private const int Each = 50_000;

    [Benchmark(OperationsPerInvoke = 4 * Each)]
    public int Joins()
    {
        var stock = new Inventory();
        return Run(stock.Add, count => stock.RemoveAsync(count));
    }

    [Benchmark(OperationsPerInvoke = 4 * Each)]
    public int LockAndWaiters()
    {
        var gate = new Lock();
        Queue<(int Count, TaskCompletionSource Source)> waiters = new();
        int level = 0;
        return Run(Add, RemoveAsync);

        void Add(int count)
        {
            lock (gate)
            {
                level += count;
                while (waiters.TryPeek(out (int Count, TaskCompletionSource Source) first) && first.Count <= level)
                {
                    level -= first.Count;
                    waiters.Dequeue().Source.SetResult();
                }
            }
        }

        ValueTask RemoveAsync(int count)
        {
            lock (gate)
            {
                if (level >= count)
                {
                    level -= count;
                    return default;
                }

                var source = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                waiters.Enqueue((count, source));
                return new ValueTask(source.Task);
            }
        }
    }

    private static int Run(Action<int> add, Func<int, ValueTask> remove)
    {
        Parallelism.OnTasks(4, async task =>
        {
            for (int i = 0; i < Each; i++)
            {
                if (task % 2 == 0)
                {
                    await remove(3);
                }
                else
                {
                    add(3);
                }
            }
        });
        return Each;
    }

    private sealed partial class Inventory
    {
        public Inventory() => Level(0);

        [Join] public partial void Add(int count);
        [Join] public partial ValueTask RemoveAsync(int count, CancellationToken cancellationToken = default);
        [Join(State = true)] private partial void Level(int level);

        [When("Add(count) & Level(level)")]
        private void Raise(int count, int level) => Level(level + count);

        [When("RemoveAsync(count) & Level(level) when level >= count")]
        private void Lower(int count, int level) => Level(level - count);
    }
}
