using System.Collections.Concurrent;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>The recipe for a semaphore: eight tasks share a pool of two connections, and give up after five seconds.</summary>
public partial class Permits
{
    private const int Tasks = 8;
    private const int Each = 20_000;

    [Benchmark(OperationsPerInvoke = Tasks * Each)]
    public int Joins()
    {
        var pool = new Pool<int[]>();
        return Run(() => pool.RentAsync(), pool.Return);
    }

    [Benchmark(OperationsPerInvoke = Tasks * Each)]
    public int SemaphoreAndQueue()
    {
        using var permits = new SemaphoreSlim(0);
        ConcurrentQueue<int[]> items = new();
        return Run(RentAsync, Return);

        async ValueTask<int[]> RentAsync() =>
            await permits.WaitAsync(5000) && items.TryDequeue(out int[]? item) ? item : throw new TimeoutException();

        void Return(int[] item)
        {
            items.Enqueue(item);
            permits.Release();
        }
    }

    private static int Run(Func<ValueTask<int[]>> rent, Action<int[]> giveBack)
    {
        int[][] connections = [new int[32], new int[32]];
        Array.ForEach(connections, giveBack);
        Parallelism.OnTasks(Tasks, async _ =>
        {
            for (int i = 0; i < Each; i++)
            {
                int[] connection = await rent();
                connection[0]++;
                giveBack(connection);
            }
        });
        return connections.Sum(connection => connection[0]);
    }

    private sealed partial class Pool<T>
    {
        [Join] public partial void Return(T item);
        [Join] public partial ValueTask<T> RentAsync(CancellationToken cancellationToken = default);

        [When("RentAsync() & Return(item)")]
        private static T Lend(T item) => item;

        [When("RentAsync() after 5s")]
        private static T GiveUp() => throw new TimeoutException("The pool stayed empty.");
    }
}
