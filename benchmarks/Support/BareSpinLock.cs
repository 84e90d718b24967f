namespace JoinGen.Benchmarks;

/// <summary>The least that any lock costs: one atomic instruction.</summary>
internal struct BareSpinLock
{
    private int held;

    public void Enter()
    {
        while (Interlocked.Exchange(ref held, 1) != 0)
        {
            Thread.SpinWait(1);
        }
    }

    public void Exit() => Volatile.Write(ref held, 0);
}
