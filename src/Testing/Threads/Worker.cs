using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>A thread that lends its stack to strands. Only one of a run's workers is awake at a time.</summary>
internal sealed class Worker : IDisposable
{
    [ThreadStatic]
    private static Worker? current;

    private readonly TurnSignal turn = new();
    private readonly Thread thread;
    private Action? job;
    private volatile bool isParked;

    public Worker()
    {
        thread = new Thread(Serve) { IsBackground = true, Name = "JoinGen explorer" };
        thread.UnsafeStart();
    }

    /// <summary>The worker that this thread is, or stands in for.</summary>
    public static Worker? Current => current ?? PoolWork.Current?.Worker;

    /// <summary>The run that it serves, or last served.</summary>
    public Run? Run { get; set; }

    /// <summary>The pool thread that runs its strand for it, if any.</summary>
    public PoolWork? PoolWork { get; set; }

    /// <summary>Whether the scenario's code makes it wait.</summary>
    public bool IsBlocked => !isParked && (PoolWork?.IsBlocked ?? thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin));

    public void Start(Action? work)
    {
        job = work;
        Wake();
    }

    public void Wake() => turn.Pass();

    public void Park()
    {
        PoolWork? item = PoolWork;
        isParked = true;
        item?.Pause();
        turn.Wait(Timeout.InfiniteTimeSpan, isSoon: item is null);
        item?.GoOn();
        isParked = false;
    }

    /// <summary>Ends the thread once it has nothing to do.</summary>
    public void Dispose() => Start(null);

    private void Serve()
    {
        current = this;
        for (Park(); job is { } work; Park())
        {
            work();
        }
    }
}
