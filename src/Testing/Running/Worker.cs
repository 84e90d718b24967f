namespace JoinGen.Testing;

/// <summary>A thread that lends its stack to strands. Only one of a run's workers is awake at a time.</summary>
internal sealed class Worker : IDisposable
{
    [ThreadStatic]
    private static Worker? current;

    private readonly Baton turn = new();
    private readonly Thread thread;
    private Action? job;

    public Worker()
    {
        thread = new Thread(Serve) { IsBackground = true, Name = "JoinGen explorer" };
        thread.UnsafeStart();
    }

    public static Worker? Current => current;

    public bool IsBlocked => thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin) && !IsParked;

    private bool IsParked { get; set; }

    public void Start(Action work)
    {
        job = work;
        Wake();
    }

    public void Wake() => turn.Pass();

    public void Park()
    {
        IsParked = true;
        turn.Wait(Timeout.InfiniteTimeSpan);
        IsParked = false;
    }

    /// <summary>Ends the thread once it has nothing to do.</summary>
    public void Dispose() => Start(null!);

    private void Serve()
    {
        current = this;
        for (Park(); job is { } work; Park())
        {
            work();
        }
    }
}
