using JoinGen.CompilerServices;

namespace JoinGen.Testing;

/// <summary>
/// One schedule. Strands take turns, each on a real stack, and whoever has the turn chooses the next; so nothing here needs
/// a lock but what a thread from outside can reach.
/// </summary>
internal sealed partial class Run : JoinHost
{
    /// <summary>How often one run may let a timer go off while something else could run, or after all has ended.</summary>
    private const int MostEagerTimers = 16;

    /// <summary>In the fair half of a long run, a timer goes off after so many steps.</summary>
    private const int FairTimerPeriod = 64;

    private readonly Runner runner;
    private readonly IStrategy strategy;
    private readonly List<Strand> ready = [];
    private readonly List<Strand> order = [];
    private readonly HashSet<Worker> parked = [];
    private readonly Baton still = new();
    private volatile Worker? awake;
    private volatile bool isOver;
    private volatile int progress;
    private ExecutionContext? cleanContext;
    private Comparison<Strand>? byEagerness;
    private Strand? running;
    private int strands;
    private int eagerTimers;

    public Run(Runner runner, IStrategy strategy, bool isNarrated)
    {
        this.runner = runner;
        this.strategy = strategy;
        Story = isNarrated ? new Story() : null;
        clock = new VirtualClock(new Actor(this, -1, "clock"));
    }

    public List<Step> Steps { get; } = [];

    public Problem? Problem { get; private set; }

    public Story? Story { get; }

    /// <summary>Whether the run left some schedules out of reach, or did not get to its end.</summary>
    public bool IsCutShort { get; private set; }

    public bool IsAbandoned { get; private set; }

    public int Progress => progress;

    public bool IsBlocked => awake?.IsBlocked ?? false;

    private Step CurrentStep => Steps[^1];

    private bool HasTurn => !isOver && awake is not null && awake == Worker.Current;

    public void Start(Func<Scenario, Task> scenario)
    {
        ExecutionContext? callers = ExecutionContext.Capture();
        HandTo(runner.RentWorker(), () =>
        {
            cleanContext = WithThisHost(null);
            var main = new Actor(this, 0, "scenario");
            Launch(main, () => scenario(new Scenario(this)), WithThisHost(callers));
            RunStrands(Next());
        });
    }

    public bool WaitUntilStill(TimeSpan timeout) => still.Wait(timeout);

    /// <summary>Gives up on a run whose thread does not come back. That thread is unwound at its next operation.</summary>
    public void Abandon(Problem? problem)
    {
        (isOver, IsAbandoned, IsCutShort) = (true, true, true);
        Problem ??= problem;
    }

    /// <summary>Makes a strand of code that goes on after an <c>await</c>.</summary>
    public void Resume(Actor actor, Action continuation)
    {
        if (HasTurn)
        {
            Add(new Strand(strands++, actor, Steps.Count - 1, continuation) { IsResumption = true, After = [Steps.Count - 1, .. alsoAwaited] });
        }
        else
        {
            Escape($"A continuation of {actor.Name} came from outside, as after Task.Delay, Task.Run, I/O or ConfigureAwait(false). Use Spawn for tasks, and 'after' for time.");
        }
    }

    private ExecutionContext WithThisHost(ExecutionContext? context)
    {
        ExecutionContext original = ExecutionContext.Capture()!;
        ExecutionContext.Restore(context ?? original);
        Current = this;
        ExecutionContext result = ExecutionContext.Capture()!;
        ExecutionContext.Restore(original);
        return result;
    }

    private void Add(Strand strand)
    {
        strand.Turn = Steps.Count;
        ready.Add(strand);
    }

    private void HandTo(Worker worker, Action? job)
    {
        awake = worker;
        if (job is null)
        {
            parked.Remove(worker);
            worker.Wake();
        }
        else
        {
            worker.Start(job);
        }
    }

    /// <summary>Runs fresh strands on this worker's empty stack, until one that has a stack of its own is next.</summary>
    private void RunStrands(Strand? strand)
    {
        Worker worker = Worker.Current!;
        while (strand is { Worker: null })
        {
            strand.Worker = worker;
            try
            {
                SynchronizationContext.SetSynchronizationContext(strand.Actor);
                ExecutionContext.Run(cleanContext!, static start => ((Action)start!)(), strand.Start);
            }
            catch (Exception exception)
            {
                Fail(running!.Actor.Name, exception);
            }

            strand = isOver ? null : Next();
        }

        if (IsAbandoned)
        {
            return;
        }

        runner.Return(worker);
        if (strand is null)
        {
            BecomeStill();
        }
        else
        {
            HandTo(strand.Worker!, null);
        }
    }

    private void BecomeStill()
    {
        awake = null;
        still.Pass();
    }

    /// <summary>Stops the running strand before an operation, until it is chosen again. Returns false if it is not ours to stop.</summary>
    private bool Yield(int ways = 1)
    {
        if (!HasTurn)
        {
            return isOver && Worker.Current is { } worker && worker == awake ? throw new RunEndedException() : false;
        }

        Strand strand = running!;
        (strand.Ways, strand.After) = (ways, [Steps.Count - 1]);
        ready.Add(strand);
        GiveUpTurn();
        return true;
    }

    private void GiveUpTurn()
    {
        Worker worker = Worker.Current!;
        Strand? next = Next();
        if (next?.Worker == worker)
        {
            return;
        }

        parked.Add(worker);
        if (next is null)
        {
            BecomeStill();
        }
        else
        {
            HandTo(next.Worker ?? runner.RentWorker(), next.Worker is null ? () => RunStrands(next) : null);
        }

        worker.Park();
        if (isOver)
        {
            throw new RunEndedException();
        }
    }

    /// <summary>Ends the current step and begins the next. Returns null if the run has come to a standstill, or has failed.</summary>
    private Strand? Next()
    {
        progress++;
        NoteAwaits();
        CheckForFailure();
        if (Problem is not null || escape is not null || !ListOptions())
        {
            return null;
        }

        if (Steps.Count >= runner.Options.MaxSteps)
        {
            Problem = new Problem(FailureKind.StepLimit, $"The schedule is still going after {Steps.Count} steps, though all had their turns. If that is no livelock, raise MaxSteps.");
            return null;
        }

        var point = new ChoicePoint(Steps, order, mayStop: ready.Count == 0 && HasEnded && blocked.Count == 0, clock.NextResource);
        int choice = IsPastPatience ? 0 : strategy.Choose(point);
        if (choice == ChoicePoint.Mismatch)
        {
            Problem = DoesNotRepeat;
            return null;
        }

        (Strand? strand, int way) = point[choice];
        Steps.Add(new Step(strand ?? new Strand(ChoicePoint.Stop, clock.Actor, -1, null), way, choice, point.Count, resources.Count + FirstResource));
        if (strand is null)
        {
            return null;
        }

        eagerTimers += strand is { IsTimer: true, Worker: null } && point.Count > 1 ? 1 : 0;
        if (strand.Actor.UsesTokens && strand.Worker is null)
        {
            CurrentStep.Touch(Tokens);
        }

        ready.Remove(strand);
        strand.Turn = Steps.Count;
        return running = strand;
    }

    /// <summary>A task that polls can be starved for ever, which no real scheduler does. So the second half of a long run is fair.</summary>
    private bool IsPastPatience => Steps.Count >= runner.Options.MaxSteps / 2;

    /// <summary>Lists who could go next, the most natural first: it is what a schedule means where it says nothing.</summary>
    private bool ListOptions()
    {
        order.Clear();
        order.AddRange(ready);
        bool isFair = IsPastPatience;
        IsCutShort |= isFair && ready.Count > 1;
        if (order.Count > 1)
        {
            order.Sort(isFair ? static (left, right) => (left.Turn, left.Id).CompareTo((right.Turn, right.Id)) : byEagerness ??= (left, right) => Eagerness(left).CompareTo(Eagerness(right)));
        }

        if (clock.NextResource is not null && !ready.Exists(strand => strand.IsTimer))
        {
            bool isOptional = ready.Count > 0 || (HasEnded && blocked.Count == 0);
            IsCutShort |= isOptional && eagerTimers >= MostEagerTimers;
            if (isFair && ready.Count > 0 && !HasEnded && Steps.Count % FairTimerPeriod == 0)
            {
                order.Insert(0, NewTimerStrand());
            }
            else if (!isOptional || eagerTimers < MostEagerTimers)
            {
                order.Add(NewTimerStrand());
            }
        }

        return order.Count > 0;
    }

    private (int, int) Eagerness(Strand strand) => (strand == running ? 0 : strand.IsResumption && strand.Worker is null ? 1 : 2, strand.Id);

    /// <summary>Timers share one id, and so each must end before the next begins.</summary>
    private Strand NewTimerStrand() => new(ChoicePoint.Timer, clock.Actor, Steps.FindLastIndex(step => step.IsTimer), FireTimer) { IsTimer = true };
}
