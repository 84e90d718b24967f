using JoinGen.CompilerServices;
using JoinGen.Testing.Reading;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>The strands that wait with their threads: in a blocking call of a channel, or for a lock, a task or an event.</summary>
internal sealed class BlockedThreads(Run run)
{
    /// <summary>A thread outside the scenario may hold some lock of .NET's own for a moment, which must not look like a step.</summary>
    private const int GraceInMilliseconds = 1;

    private readonly List<Blocked> all = [];

    /// <summary>Waits as a synchronization context does, without asking it.</summary>
    public delegate int RawWait(int millisecondsTimeout);

    public int Count => all.Count;

    public IEnumerable<Actor> Actors => all.Select(blocked => blocked.Actor);

    public bool HasLockWaiters => all.Exists(blocked => blocked.Caller is null);

    public void BlockOn(Waiter caller)
    {
        if (!run.HasTurn)
        {
            Run.LeaveStrand();
        }

        run.Narration?.Waits(run.Actor);
        Block(new Blocked(Worker.Current!, run.Actor, run.Steps.Count - 1) { Caller = caller });
    }

    public void Unblock(Waiter caller)
    {
        if (run.HasTurn && all.Find(blocked => blocked.Caller == caller) is { } answered)
        {
            MakeReady(answered);
        }
    }

    /// <summary>Lets other strands run until a condition holds after one of their steps.</summary>
    public void BlockUntil(Func<bool> condition) =>
        Block(new Blocked(Worker.Current!, run.Actor, run.Steps.Count - 1) { Poll = _ => condition() ? 0 : WaitHandle.WaitTimeout });

    /// <summary>Lets other strands run until a wait of this one's is satisfied.</summary>
    public int Wait(RawWait wait, int millisecondsTimeout)
    {
        if (!run.HasTurn
            || run.Turns.IsChoosing
            || !run.Code.Has(Effect.Blocks | Effect.Unseen)
            || run.Verdict.HasThread
            || millisecondsTimeout == 0)
        {
            return wait(millisecondsTimeout);
        }

        int result = wait(GraceInMilliseconds);
        if (result != WaitHandle.WaitTimeout)
        {
            return result;
        }

        if (!Callers.IsDeliberateWait())
        {
            return wait(millisecondsTimeout);
        }

        // The wait will not time out here, as it could in a real run.
        if (millisecondsTimeout != Timeout.Infinite)
        {
            run.Verdict.NoteRealTimer();
        }

        run.Narration?.Note(run.Actor, $"blocks at {Callers.Describe()}");
        run.Mark(Effect.Unknown);
        var blocked = new Blocked(Worker.Current!, run.Actor, run.Steps.Count - 1) { Poll = wait };
        Block(blocked);
        return blocked.Result;
    }

    /// <summary>Comes after each step, which may have released a lock or set an event. Returns whether some wait has ended.</summary>
    public bool Poll()
    {
        int before = all.Count;
        for (int i = 0; i < all.Count; i++)
        {
            if (all[i].Poll?.Invoke(0) is int result and not WaitHandle.WaitTimeout)
            {
                all[i].Result = result;
                MakeReady(all[i--]);
            }
        }

        return all.Count < before;
    }

    /// <summary>Does not return if the run ends in the meantime.</summary>
    private void Block(Blocked blocked)
    {
        all.Add(blocked);
        Effect effect = run.Turns.Running.Effect;
        run.Stacks.GiveUpTurn();
        if (run.IsOver)
        {
            Run.LeaveStrand();
        }

        // The strand that goes on is a new one, and may still be inside a rule.
        run.Mark(effect);
        run.Narration?.Resumes(blocked.Actor);
    }

    private void MakeReady(Blocked blocked)
    {
        all.Remove(blocked);
        Strand strand = run.Turns.Add(blocked.Actor, start: null);
        strand.Worker = blocked.Worker;
        strand.After = [blocked.Step, run.Steps.Count - 1];
    }

    private sealed class Blocked(Worker worker, Actor actor, int step)
    {
        public Worker Worker => worker;

        public Actor Actor => actor;

        public int Step => step;

        public Waiter? Caller { get; init; }

        public RawWait? Poll { get; init; }

        public int Result { get; set; }
    }
}
