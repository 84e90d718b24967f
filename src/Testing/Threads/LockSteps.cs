using JoinGen.CompilerServices;
using JoinGen.Testing.Reading;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>Makes a step of each <c>lock</c> in the test project. The monitors stay real, so libraries can share them.</summary>
internal sealed class LockSteps(Run run, Runner runner)
{
    /// <summary>Lets other strands run before this one tries a monitor. Returns false where that is no step.</summary>
    public bool TryBeginStep(object? monitor)
    {
        if (monitor is null || !MayStop || Monitor.IsEntered(monitor))
        {
            return false;
        }

        runner.HasSteppedAtLock = true;
        if (!run.Yield())
        {
            return false;
        }

        run.Mark(Effect.Unknown | Effect.Blocks);
        run.Narration?.Note(run.Actor, $"takes a lock in {Callers.DescribeCaller()}");
        return true;
    }

    /// <summary>Begins a step, and returns once no other strand holds the monitor.</summary>
    public void WaitUntilFree(object? monitor)
    {
        // A finally block runs while its run is unwound. The holder is unwound later, so waiting for it would never end.
        if (run.IsOver && monitor is not null && run.Stacks.HasParked && !Monitor.IsEntered(monitor) && !IsFree(monitor))
        {
            Run.LeaveStrand();
        }

        if (!TryBeginStep(monitor))
        {
            return;
        }

        // Only a strand that has stopped can hold it. Any other holder is a thread from outside, which the real wait is for.
        while (run.Stacks.HasParked && !run.Verdict.HasThread && !IsFree(monitor!))
        {
            run.Narration?.Note(run.Actor, "waits for that lock");
            run.Blocked.BlockUntil(() => IsFree(monitor!));
        }
    }

    /// <summary>A guard runs under its matcher's lock. A <c>ToString</c> for the narration runs in no other schedule.</summary>
    private bool MayStop =>
        run.HasTurn
        && !runner.UsesCoarseSteps
        && !run.Options.AssumeNoSharedVariables
        && !run.Turns.IsChoosing
        && !UserCode.IsRunning
        && run.Narration is not { IsFormatting: true };

    /// <summary>Whichever thread has the turn may ask, and that may be the holder.</summary>
    private static bool IsFree(object monitor)
    {
        if (Monitor.IsEntered(monitor) || !Monitor.TryEnter(monitor))
        {
            return false;
        }

        Monitor.Exit(monitor);
        return true;
    }
}
