using JoinGen.CompilerServices;
using JoinGen.Testing.Objects;
using JoinGen.Testing.Reading;
using JoinGen.Testing.Searching;
using JoinGen.Testing.Threads;

namespace JoinGen.Testing.Running;

/// <summary>One schedule: the steps that it has taken, and the parts that take them.</summary>
internal sealed class Run
{
    /// <summary>Flows with the scenario's code, and so gives away any thread from outside that runs some of it.</summary>
    private static readonly AsyncLocal<Run?> Flow = new(change =>
    {
        if (change is { ThreadContextChanged: true, CurrentValue: { } run } && Worker.Current is null)
        {
            run.Verdict.NoteOutsideThread();
        }
    });

    /// <summary>Volatile, since the watching thread may end a run whose own thread is stuck.</summary>
    private volatile bool isOver;
    private volatile bool isAbandoned;

    public Run(Runner runner, IStrategy strategy, bool isNarrated, TurnSignal still)
    {
        Options = runner.Options;
        UsesCoarseSteps = runner.UsesCoarseSteps;
        Narration = isNarrated ? new Narration() : null;
        Stacks = new Stacks(this, runner, still);
        Turns = new Turns(this, strategy);
        Tasks = new Tasks(this);
        Objects = new ObjectHost(this, runner.Shapes);
        Clock = new VirtualClock(this);
        Blocked = new BlockedThreads(this);
        Locks = new LockSteps(this, runner);
        Verdict = new Verdict(this, runner);
        Postponed = new PostponedCalls(this, runner.PostponesCalls);
    }

    /// <summary>The run whose turn this thread has, if any.</summary>
    public static Run? Current => Worker.Current?.Run is { HasTurn: true } run ? run : null;

    public ExplorerOptions Options { get; }

    /// <inheritdoc cref="Runner.UsesCoarseSteps"/>
    public bool UsesCoarseSteps { get; }

    public Narration? Narration { get; }

    public Stacks Stacks { get; }

    public Turns Turns { get; }

    public Tasks Tasks { get; }

    public ObjectHost Objects { get; }

    public VirtualClock Clock { get; }

    public BlockedThreads Blocked { get; }

    public LockSteps Locks { get; }

    public Verdict Verdict { get; }

    public PostponedCalls Postponed { get; }

    public List<Step> Steps { get; } = [];

    /// <summary>All that the code which has been started so far may do.</summary>
    public CodeEffect Code { get; set; }

    /// <summary>The context of code that belongs to no call: it has only what ties it to this run.</summary>
    public ExecutionContext CleanContext { get; private set; } = null!;

    public bool IsOver => isOver;

    public bool IsAbandoned => isAbandoned;

    public bool HasTurn => !isOver && Stacks.IsAwakeHere;

    public Problem? Problem => Verdict.Problem;

    public Step Step => Steps[^1];

    /// <summary>Whose code is running.</summary>
    public Actor Actor => Turns.Running.Actor;

    /// <summary>Gets a thread out of a strand whose run has ended.</summary>
    public static void LeaveStrand()
    {
        if (PoolWork.Current is not null && !PoolWork.MayThrow())
        {
            Thread.Sleep(Timeout.Infinite);
        }

        throw new RunEndedException();
    }

    /// <summary>Starts the scenario on this worker, and returns the first strand.</summary>
    public Strand? Begin(Func<Scenario, Task> scenario, CodeEffect code, ExecutionContext? callers)
    {
        Stacks.Take();
        CleanContext = Tied(null);
        Tasks.StartScenario(scenario, code, callers is null || callers == ExecutionContext.Capture() ? CleanContext : Tied(callers));
        return Turns.Next();
    }

    /// <summary>Runs a strand on this thread, until its code ends or has only postponed calls left.</summary>
    public void Execute(Strand strand)
    {
        try
        {
            SynchronizationContext.SetSynchronizationContext(strand.Actor);
            ExecutionContext.Run(CleanContext, static run => ((Run)run!).GoOn(), this);
        }
        catch (Exception exception)
        {
            Verdict.Fail(strand.Actor, exception);
        }

        SynchronizationContext.SetSynchronizationContext(null);

        // Its code has left the stack, so any thread can make its calls.
        if (strand.HasPostponedCalls && !isOver)
        {
            strand.Worker = null;
            Turns.Pause(ways: 1);
        }
    }

    /// <summary>Stops the running strand before an operation, until it is chosen again. Returns false if it is not ours to stop.</summary>
    public bool Yield(int ways = 1)
    {
        if (HasTurn && Postponed.TryUseBegunStep())
        {
            return true;
        }

        Postponed.CatchUp();
        return Pause(ways);
    }

    /// <summary>Like <see cref="Yield"/>, but heeds no postponed calls.</summary>
    public bool Pause(int ways)
    {
        if (HasTurn)
        {
            Turns.Pause(ways);
            Stacks.GiveUpTurn();
            if (!isOver)
            {
                return true;
            }
        }

        // An exception unwinds a strand whose run is over. A thread from outside only hears that it has no turn.
        bool isUnwinding = isOver && Stacks.IsAwakeHere && (PoolWork.Current is null || PoolWork.MayThrow());
        return isUnwinding ? throw new RunEndedException() : false;
    }

    /// <summary>Notes that the running strand goes into code with a further effect.</summary>
    public void Mark(CodeEffect code)
    {
        Postponed.CatchUp();
        Code |= code;
        Turns.Running.Effect |= code.Effect;

        // What such code awaits comes back as the actor's.
        if (code.Has(Effect.Suspends | Effect.Unknown))
        {
            Actor.Effect |= code.Effect;
            Actor.MayRunAhead = false;
        }

        TouchFor(code.Effect);
    }

    /// <summary>Notes on the current step what code with an effect may use.</summary>
    public void TouchFor(Effect effect)
    {
        if (Options.AssumeNoSharedVariables)
        {
            return;
        }

        if ((effect & Effect.Unknown) != 0)
        {
            Step.Touch(Touch.WatchesSignals);
        }

        if ((effect & (Effect.Unknown | Effect.Writes | Effect.Reads)) != 0)
        {
            Step.Touch((effect & (Effect.Unknown | Effect.Writes)) != 0 ? Touch.WritesMemory : Touch.ReadsMemory);
        }
    }

    public void End() => isOver = true;

    /// <summary>Gives up on a run whose thread does not come back. That thread is unwound at its next operation.</summary>
    public void Abandon()
    {
        isAbandoned = true;
        isOver = true;
    }

    /// <summary>Starts the running strand, or makes its next postponed call.</summary>
    private void GoOn()
    {
        Strand strand = Turns.Running;
        if (strand.HasStarted)
        {
            Postponed.MakeNext(strand);
        }
        else
        {
            strand.HasStarted = true;
            strand.Start!();
        }
    }

    /// <summary>A copy of a context in which new join objects find this run.</summary>
    private ExecutionContext Tied(ExecutionContext? context)
    {
        ExecutionContext original = ExecutionContext.Capture()!;
        ExecutionContext.Restore(context ?? original);
        JoinHost.Current = Objects;
        Flow.Value = this;
        ExecutionContext result = ExecutionContext.Capture()!;
        ExecutionContext.Restore(original);
        return result;
    }
}
