using System.Collections.Concurrent;
using System.Diagnostics;

namespace JoinGen.Testing;

/// <summary>Runs the schedules of one exploration, one after another, and watches each from the caller's thread.</summary>
internal sealed class Runner(Func<Scenario, Task> scenario, ExplorerOptions options) : IDisposable
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LeastBlockingTime = TimeSpan.FromSeconds(2);

    private readonly ConcurrentStack<Worker> idle = new();
    private readonly ConcurrentQueue<Worker> all = new();
    private readonly long started = Stopwatch.GetTimestamp();

    public ExplorerOptions Options => options;

    /// <summary>What an earlier run's stray work did, after that run had ended.</summary>
    public string? LateEscape { get; set; }

    public bool IsOutOfTime => IsPast(TimeSpan.Zero);

    /// <param name="strategy">Chooses the steps.</param>
    /// <param name="isNarrated">Whether to keep the story, which calls <c>ToString</c> on every argument.</param>
    /// <param name="isPatient">Whether to wait for outside work before calling a standstill a deadlock.</param>
    public Run Execute(IStrategy strategy, bool isNarrated = false, bool isPatient = false)
    {
        var run = new Run(this, strategy, isNarrated);
        run.Start(scenario);
        Watch(run);
        run.Conclude(isPatient ? options.OutsideWorkTimeout : TimeSpan.Zero);
        return run;
    }

    public Worker RentWorker()
    {
        if (!idle.TryPop(out Worker? worker))
        {
            all.Enqueue(worker = new Worker());
        }

        return worker;
    }

    public void Return(Worker worker) => idle.Push(worker);

    public void Dispose()
    {
        foreach (Worker worker in all)
        {
            worker.Dispose();
        }
    }

    private bool IsPast(TimeSpan grace) => options.Timeout != Timeout.InfiniteTimeSpan && !Debugger.IsAttached && Stopwatch.GetElapsedTime(started) - grace > options.Timeout;

    private void Watch(Run run)
    {
        (int steps, TimeSpan stuck, TimeSpan blocked) = (-1, TimeSpan.Zero, TimeSpan.Zero);
        while (!run.WaitUntilStill(Glance))
        {
            bool hasMoved = run.Progress != steps;
            (steps, stuck, blocked) = (run.Progress, hasMoved ? TimeSpan.Zero : stuck + Glance, !hasMoved && run.IsBlocked && !Debugger.IsAttached ? blocked + Glance : TimeSpan.Zero);
            if (blocked > LeastBlockingTime && blocked > options.OutsideWorkTimeout)
            {
                run.Abandon(new Problem(FailureKind.Uncontrolled, "A task blocks on something other than a channel: a lock that another task holds across a call, a Wait or a Result. Await it."));
                return;
            }

            // A slow run is given a little longer, since the one that tells a failure's story may start after the time is up.
            if (IsPast(stuck > LeastBlockingTime ? TimeSpan.Zero : LeastBlockingTime * 5))
            {
                run.Abandon(null);
                return;
            }
        }
    }
}
