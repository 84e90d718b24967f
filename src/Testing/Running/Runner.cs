using System.Collections.Concurrent;
using System.Diagnostics;
using JoinGen.Testing.Objects;
using JoinGen.Testing.Reading;
using JoinGen.Testing.Searching;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.Running;

/// <summary>Runs the schedules of one exploration, one after another, and watches them from the caller's thread.</summary>
internal sealed class Runner(Func<Scenario, Task> scenario, ExplorerOptions options) : IDisposable
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LeastBlockingTime = TimeSpan.FromSeconds(2);

    private readonly ConcurrentStack<Worker> idle = new();
    private readonly ConcurrentQueue<Worker> all = new();
    private readonly ExecutionContext? callers = ExecutionContext.Capture();
    private readonly CodeEffect code = CodeReader.Of(scenario);

    /// <summary>Held to begin a following run, and to abandon the current one, so that the two never overlap.</summary>
    private readonly Lock switching = new();
    private volatile Run? current;
    private Func<Run, IStrategy?>? follow;
    private bool followsFailures;
    private TurnSignal still = new();

    public ExplorerOptions Options => options;

    public Shapes Shapes { get; } = new();

    /// <summary>Whether .NET reports its work items and timers.</summary>
    public bool HearsRuntime { get; } = RuntimeEvents.Start();

    /// <summary>Whether the steps are those of 0.1.0: the older of two timers goes first, and a free lock is no step.</summary>
    public bool UsesCoarseSteps { get; init; }

    public bool HasSteppedAtLock { get; set; }

    /// <summary>The timestamp from which the exploration's timeout counts.</summary>
    public long Started { get; init; } = Stopwatch.GetTimestamp();

    /// <summary>Whether the runs that start from now on may <see cref="PostponedCalls">postpone calls</see>.</summary>
    public bool PostponesCalls { get; set; }

    /// <summary>What an earlier run's stray work did, after that run had ended.</summary>
    public string? LateEscape { get; set; }

    /// <summary>The first real timer, thread or I/O that any run has started.</summary>
    public string? OutsideWork { get; set; }

    /// <summary>The words for the first real timer. Finding its call is too slow to do in each run.</summary>
    public string? RealTimer { get; set; }

    public bool IsOutOfTime => IsPast(TimeSpan.Zero);

    /// <summary>Runs one schedule.</summary>
    /// <param name="strategy">Chooses the steps.</param>
    /// <param name="isNarrated">Whether to keep the narration, which calls <c>ToString</c> on every argument.</param>
    /// <param name="isPatient">Whether to wait for outside work before calling a standstill a deadlock.</param>
    public Run Execute(IStrategy strategy, bool isNarrated = false, bool isPatient = false) =>
        ExecuteChain(strategy, isNarrated, isPatient, next: null);

    /// <summary>Runs one schedule after another, until there is no strategy for the next.</summary>
    /// <param name="strategy">Chooses the steps of the first.</param>
    /// <param name="isPatient">Whether to wait for outside work before calling a standstill a deadlock.</param>
    /// <param name="next">
    /// Is given each run once, and returns the strategy of the following one. It is called on the last thread of a run that
    /// needs no further care, which saves two switches.
    /// </param>
    public void ExecuteAll(IStrategy? strategy, bool isPatient, Func<Run, IStrategy?> next)
    {
        Run? lastGiven = null;
        while (strategy is not null)
        {
            Run last = ExecuteChain(strategy, isNarrated: false, isPatient, Give);
            strategy = last == lastGiven ? null : Give(last);
        }

        IStrategy? Give(Run run)
        {
            lastGiven = run;
            return next(run);
        }
    }

    /// <summary>The job of a worker: runs strands from the given one on, through as many runs as end on this thread.</summary>
    public void Drive(Run run, Strand? strand)
    {
        while (run.Stacks.RunFrom(strand))
        {
            if (TryFollow(run) is not { } following)
            {
                Return(Worker.Current!);
                run.Stacks.Rest();
                return;
            }

            run = following;
            strand = run.Begin(scenario, code, callers);
        }
    }

    public Worker RentWorker()
    {
        if (!idle.TryPop(out Worker? worker))
        {
            worker = Worker.Rent();
            all.Enqueue(worker);
        }

        return worker;
    }

    public void Return(Worker worker) => idle.Push(worker);

    public void Dispose()
    {
        RuntimeEvents.Stop();
        HashSet<Worker> resting = [];
        while (idle.TryPop(out Worker? worker))
        {
            resting.Add(worker);
        }

        // The others belong to a run that was abandoned, and may still be in its code.
        foreach (Worker worker in all)
        {
            if (!resting.Contains(worker) || !worker.TryKeep())
            {
                worker.Dispose();
            }
        }
    }

    private Run? TryFollow(Run ended)
    {
        lock (switching)
        {
            // Waiting for outside work and unwinding other threads are left to the caller's thread.
            bool mayConclude = followsFailures ? !ended.Stacks.HasParked : ended.Verdict.HasEndedWell;
            if (follow is null || ended.IsOver || !mayConclude)
            {
                return null;
            }

            ended.Verdict.Conclude(isPatient: false);
            bool mayFollow = followsFailures || ended.Problem is null;
            if (!mayFollow || follow(ended) is not { } strategy)
            {
                return null;
            }

            current = new Run(this, strategy, isNarrated: false, still);
            return current;
        }
    }

    /// <summary>Runs a schedule, and perhaps more. Returns the last run, which <paramref name="next"/> may have been given.</summary>
    private Run ExecuteChain(IStrategy strategy, bool isNarrated, bool isPatient, Func<Run, IStrategy?>? next)
    {
        // An abandoned run may still pass the old one.
        still = new TurnSignal();
        follow = next;
        followsFailures = !isPatient;
        var first = new Run(this, strategy, isNarrated, still);
        current = first;
        RentWorker().Start(() => Drive(first, first.Begin(scenario, code, callers)));
        Watch();
        current.Verdict.Conclude(isPatient);
        return current;
    }

    private bool IsPast(TimeSpan grace) =>
        options.Timeout != Timeout.InfiniteTimeSpan && !Debugger.IsAttached && Stopwatch.GetElapsedTime(Started) - grace > options.Timeout;

    /// <summary>Waits for the runs to come to rest, and abandons one that blocks its thread or outlasts the timeout.</summary>
    private void Watch()
    {
        (Run?, int) seen = default;
        TimeSpan stuck = TimeSpan.Zero;
        TimeSpan blocked = TimeSpan.Zero;
        while (!still.Wait(Glance, isSoon: follow is null || followsFailures))
        {
            lock (switching)
            {
                Run run = current!;

                // These reads race with the run. A stale value only delays the verdict by one glance.
                bool hasMoved = seen != (run, run.Turns.Progress);
                seen = (run, run.Turns.Progress);
                stuck = hasMoved ? TimeSpan.Zero : stuck + Glance;
                blocked = !hasMoved && run.Stacks.IsBlocked && !Debugger.IsAttached ? blocked + Glance : TimeSpan.Zero;
                if (blocked > LeastBlockingTime && blocked > options.OutsideWorkTimeout)
                {
                    run.Verdict.Problem ??= Problem.Uncontrolled(
                        "A task blocks its thread in a way that the explorer cannot follow, as with Thread.Sleep or I/O. "
                        + "Await in its place.");
                    run.Abandon();
                    return;
                }

                // A slow run is given a little longer, since the one that tells a failure's narration may start after the time is up.
                if (IsPast(stuck > LeastBlockingTime ? TimeSpan.Zero : LeastBlockingTime * 5))
                {
                    run.Abandon();
                    return;
                }
            }
        }
    }
}
