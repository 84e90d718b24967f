using System.Diagnostics;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Threads;

/// <summary>
/// The threads of one run. A strand that stops in the middle of a method keeps its thread, and the next one gets another.
/// Only the thread with the turn touches the run's state, so that needs no lock.
/// </summary>
internal sealed class Stacks(Run run, Runner runner, TurnSignal still)
{
    private static readonly TimeSpan LongestUnwinding = TimeSpan.FromSeconds(5);

    private readonly List<Worker> parked = [];
    private volatile Worker? awake;

    public bool IsAwakeHere => awake is { } worker && worker == Worker.Current;

    public bool IsBlocked => awake?.IsBlocked ?? false;

    public bool HasParked => parked.Count > 0;

    /// <summary>Gives this thread the turn of a run that has not begun.</summary>
    public void Take()
    {
        Worker worker = Worker.Current!;
        worker.Run = run;
        awake = worker;
    }

    /// <summary>
    /// Runs fresh strands on this worker's empty stack. Returns true if the run has come to rest, and false if it goes on elsewhere.
    /// </summary>
    public bool RunFrom(Strand? strand)
    {
        Worker worker = Worker.Current!;
        while (strand is { Worker: null })
        {
            strand.Worker = worker;
            run.Execute(strand);
            strand = run.IsOver ? null : run.Turns.Next();
        }

        if (run.IsAbandoned)
        {
            return false;
        }

        // The turn is given up before the next thread is woken, and after that this one touches nothing of the run.
        awake = null;
        if (strand is not null)
        {
            runner.Return(worker);
            Wake(strand.Worker!);
        }

        return strand is null;
    }

    /// <summary>Lets the next strand go, and returns when the one on this stack is chosen again, or when the run is over.</summary>
    public void GiveUpTurn()
    {
        Worker worker = Worker.Current!;
        Strand? next = run.Turns.Next();
        if (next?.Worker == worker)
        {
            return;
        }

        parked.Add(worker);
        awake = null;
        if (next is null)
        {
            still.Pass();
        }
        else if (next.Worker is { } owner)
        {
            Wake(owner);
        }
        else
        {
            Worker fresh = runner.RentWorker();
            fresh.Run = run;
            awake = fresh;
            fresh.Start(() => runner.Drive(run, next));
        }

        // The other thread may pass the turn back before this one waits. The signal counts, so that is not lost.
        worker.Park();
    }

    /// <summary>Wakes each parked thread of a run that is over, to leave its strand. Returns false if one does not come back.</summary>
    public bool Unwind()
    {
        while (parked is [var worker, ..])
        {
            Wake(worker);
            if (!still.Wait(LongestUnwinding))
            {
                return false;
            }
        }

        return true;
    }

    public void Rest() => still.Pass();

    private void Wake(Worker worker)
    {
        Debug.Assert(awake is null || run.IsOver, "One thread of a run is awake at a time.");
        parked.Remove(worker);
        awake = worker;
        worker.Wake();
    }
}
