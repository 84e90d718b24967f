using AsyncKeyedLock;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>Eight tasks each add to one of 256 counters after another, under the lock of that counter.</summary>
public class LockPerKey
{
    private const int Tasks = 8;
    private const int Keys = 256;
    private const int Rounds = 10_000;

    private readonly int[] keys = Parallelism.Shuffled(Keys, seed: 1);

    [Benchmark(OperationsPerInvoke = Tasks * Rounds)]
    public int Joins()
    {
        var locks = new Classics.KeyedLock<int>();
        int[] counts = new int[Keys];
        Parallelism.OnTasks(Tasks, async task =>
        {
            for (int round = 0; round < Rounds; round++)
            {
                int key = KeyOf(task, round);
                await locks.AcquireAsync(key);
                counts[key]++;
                locks.Release(key);
            }
        });
        return counts.Sum();
    }

    [Benchmark(OperationsPerInvoke = Tasks * Rounds)]
    public int AsyncKeyedLock()
    {
        using var locks = new AsyncKeyedLocker<int>();
        int[] counts = new int[Keys];
        Parallelism.OnTasks(Tasks, async task =>
        {
            for (int round = 0; round < Rounds; round++)
            {
                int key = KeyOf(task, round);
                using (await locks.LockAsync(key))
                {
                    counts[key]++;
                }
            }
        });
        return counts.Sum();
    }

    private int KeyOf(int task, int round) => keys[((task * 31) + (round * ((2 * task) + 1))) % Keys];
}
