using System.Collections.Concurrent;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>A thread that lends its stack to strands. Only one of a run's workers is awake at a time.</summary>
internal sealed class Worker : IDisposable
{
    private const int MostKept = 16;

    /// <summary>Workers sleep here between explorations, since starting a thread takes longer than a short search.</summary>
    private static readonly ConcurrentStack<Worker> Kept = new();

    [ThreadStatic]
    private static Worker? current;

    private readonly TurnSignal turn = new();
    private readonly Thread thread;
    private Action? job;
    private volatile bool isParked;

    private Worker()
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

    public static Worker Rent() => Kept.TryPop(out Worker? worker) ? worker : new Worker();

    /// <summary>Saves an idle worker for a later exploration. Returns false if enough are saved.</summary>
    public bool TryKeep()
    {
        if (Kept.Count >= MostKept)
        {
            return false;
        }

        Run = null;
        job = null;
        Kept.Push(this);
        return true;
    }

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
        do
        {
            Park();
        }
        while (TryDoJob());
    }

    /// <summary>A method of its own, so that no local keeps a finished exploration alive.</summary>
    private bool TryDoJob()
    {
        Action? work = job;
        work?.Invoke();
        return work is not null;
    }
}
