using DotNext.Threading;

namespace JoinGen.Benchmarks;

public partial class AsyncMutex
{
    private const int Tasks = 8;
    private const int Turns = 25_000;

    private readonly JoinMutex mutex = new();
    private readonly SemaphoreSlim semaphore = new(1);
    private readonly AsyncExclusiveLock dotNext = new();

    [Benchmark(OperationsPerInvoke = Tasks * Turns)]
    public int Joins() => Run(mutex.Acquire, mutex.Release);

    [Benchmark(OperationsPerInvoke = Tasks * Turns)]
    public int SemaphoreSlim() => Run(() => new ValueTask(semaphore.WaitAsync()), () => semaphore.Release());

    [Benchmark(OperationsPerInvoke = Tasks * Turns)]
    public int DotNext() => Run(() => dotNext.AcquireAsync(), dotNext.Release);

    private static int Run(Func<ValueTask> acquire, Action release)
    {
        int count = 0;
        Parallelism.OnTasks(Tasks, async _ =>
        {
            for (int turn = 0; turn < Turns; turn++)
            {
                await acquire();
                count++;
                release();
            }
        });
        return count;
    }

    private sealed partial class JoinMutex
    {
        public JoinMutex() => Release();

        [Join] public partial void Release();
        [Join] public partial ValueTask Acquire();

        [When("Release() & Acquire()")] private static void Grant() { }
    }
}
