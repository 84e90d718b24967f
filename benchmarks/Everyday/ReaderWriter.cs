namespace JoinGen.Benchmarks.Everyday;

/// <summary>Tasks read a pair of numbers under a lock, and each tenth time write it.</summary>
public class ReaderWriter
{
    private const int Turns = 80_000;

    [Params(1, 8)]
    public int Tasks { get; set; }

    [Benchmark(OperationsPerInvoke = Turns)]
    public long Joins()
    {
        var gate = new Classics.AsyncReaderWriterLock();
        return Run(gate.EnterReadAsync, gate.ExitRead, gate.EnterWriteAsync, gate.ExitWrite);
    }

    [Benchmark(OperationsPerInvoke = Turns)]
    public long DotNext()
    {
        using var gate = new DotNext.Threading.AsyncReaderWriterLock();
        return Run(() => gate.EnterReadLockAsync(), gate.Release, () => gate.EnterWriteLockAsync(), gate.Release);
    }

    private long Run(Func<ValueTask> enterRead, Action exitRead, Func<ValueTask> enterWrite, Action exitWrite)
    {
        long left = 0;
        long right = 0;
        long torn = 0;
        Parallelism.OnTasks(Tasks, async _ =>
        {
            for (int turn = 0; turn < Turns / Tasks; turn++)
            {
                if (turn % 10 == 0)
                {
                    await enterWrite();
                    right = ++left;
                    exitWrite();
                }
                else
                {
                    await enterRead();
                    if (left != right)
                    {
                        Interlocked.Increment(ref torn);
                    }

                    exitRead();
                }
            }
        });
        return left - torn;
    }
}
