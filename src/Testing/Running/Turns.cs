using System.Diagnostics;
using JoinGen.Testing.Searching;

namespace JoinGen.Testing.Running;

/// <summary>Keeps the strands that are ready, and has the strategy choose one for each step.</summary>
internal sealed class Turns(Run run, IStrategy strategy)
{
    /// <summary>How often one run may let a timer go off while something else could run, or after all has ended.</summary>
    private const int MostEagerTimers = 16;

    /// <summary>In the fair half of a long run, a timer goes off after so many steps.</summary>
    private const int FairTimerPeriod = 64;

    private readonly List<Strand> ready = [];
    private readonly List<Strand> options = [];
    private volatile int progress;
    private int strands;
    private int eagerTimers;
    private int lastTimerStep = -1;

    /// <summary>The strand of the current step.</summary>
    public Strand Running { get; private set; } = null!;

    /// <summary>Why the run left some schedules out of reach, if it did.</summary>
    public string? Omission { get; private set; }

    /// <summary>Grows with each step. The watching thread reads it.</summary>
    public int Progress => progress;

    /// <summary>Whether the thread with the turn is between two steps, and so runs none of the scenario's code.</summary>
    public bool IsChoosing { get; private set; }

    /// <summary>
    /// A task that polls can be starved for ever, which no real scheduler does. So the second half of a long run is fair.
    /// </summary>
    private bool IsFair => run.Steps.Count >= run.Options.MaxSteps / 2;

    private bool HasNothingButTimers => ready.Count == 0 && run.Tasks.HaveEnded && run.Blocked.Count == 0;

    /// <summary>Makes a strand ready, as a result of the current step.</summary>
    public Strand Add(Actor actor, Action? start)
    {
        var strand = new Strand(strands++, actor, run.Steps.Count - 1, start) { Turn = run.Steps.Count };
        ready.Add(strand);
        return strand;
    }

    /// <summary>Makes the running strand ready for its next step.</summary>
    public void Pause(int ways)
    {
        Debug.Assert(!ready.Contains(Running), "A strand is running or ready, and never both.");
        Running.Ways = ways;
        Running.After = [run.Steps.Count - 1];
        ready.Add(Running);
    }

    /// <summary>Ends the current step and begins the next. Returns null if the run has come to a standstill, or has failed.</summary>
    public Strand? Next()
    {
        Debug.Assert(run.Stacks.IsAwakeHere, "Only the thread with the turn chooses the next step.");
        progress++;
        IsChoosing = true;
        run.Tasks.NoteEndOfStep();
        run.Blocked.Poll();
        Strand? next = run.Verdict.MayGoOn() && ListOptions() ? Choose() : null;
        IsChoosing = false;
        return next;
    }

    private Strand? Choose()
    {
        if (run.Steps.Count >= run.Options.MaxSteps)
        {
            string explanation = $"The schedule is still going after {run.Steps.Count} steps, though all had their turns. "
                + "If that is no livelock, raise MaxSteps.";
            run.Verdict.Problem = new Problem(FailureKind.StepLimit, explanation);
            return null;
        }

        var point = new ChoicePoint(run.Steps, options, mayStop: HasNothingButTimers);
        int choice = IsFair ? 0 : strategy.Choose(point);
        if (choice == ChoicePoint.Mismatch)
        {
            run.Verdict.Problem = Problem.DoesNotRepeat;
            return null;
        }

        (Strand? strand, int way) = point[choice];
        // Stopping is a step too, since it rules out the timers that are left.
        Strand taker = strand ?? new Strand(ChoicePoint.Stop, run.Clock.Actor, cause: -1, start: null);
        run.Steps.Add(new Step(taker, way, choice, point.Count, run.Objects.Count));
        if (strand is not null)
        {
            Begin(strand);
        }

        return strand;
    }

    private void Begin(Strand strand)
    {
        if (strand.IsTimer)
        {
            bool isEager = !strand.HasStarted && (ready.Count > 0 || HasNothingButTimers);
            eagerTimers += isEager ? 1 : 0;
            lastTimerStep = run.Steps.Count - 1;
        }

        if (strand.Actor.UsesTokens && !strand.HasStarted)
        {
            run.Step.Touch(Touch.Tokens);
        }

        ready.Remove(strand);
        strand.Turn = run.Steps.Count;
        Running = strand;
        run.TouchFor(strand.Effect | strand.Actor.Effect);
    }

    /// <summary>Lists who could go next, the most natural first: it is what a schedule means where it says nothing.</summary>
    private bool ListOptions()
    {
        options.Clear();
        foreach (Strand strand in ready)
        {
            int place = options.Count;
            while (place > 0 && RankOf(options[place - 1]) > RankOf(strand))
            {
                place--;
            }

            options.Insert(place, strand);
        }

        if (IsFair && ready.Count > 1)
        {
            Omission ??= "A run took more than half of MaxSteps, and the rest of it was not varied.";
        }

        // Timers share one id, and so each must end before the next begins.
        if (run.Clock.IsArmed && !ready.Exists(strand => strand.IsTimer))
        {
            OfferTimer();
        }

        return options.Count > 0;
    }

    private void OfferTimer()
    {
        bool isBarred = eagerTimers >= MostEagerTimers && (ready.Count > 0 || HasNothingButTimers);
        if (isBarred)
        {
            Omission ??= $"More than {MostEagerTimers} timers could have gone off early in one run.";
        }

        bool isOverdue = IsFair && ready.Count > 0 && !run.Tasks.HaveEnded && run.Steps.Count % FairTimerPeriod == 0;
        if (isOverdue || !isBarred)
        {
            var timer = new Strand(ChoicePoint.Timer, run.Clock.Actor, lastTimerStep, run.Clock.FireNext)
            {
                IsTimer = true,
                Ways = run.Clock.Candidates,
            };
            options.Insert(isOverdue ? 0 : options.Count, timer);
        }
    }

    /// <summary>
    /// The running strand goes on, then those that resume, then the rest, each by age. In the fair half, whoever has waited longest.
    /// </summary>
    private long RankOf(Strand strand)
    {
        long rank = IsFair ? strand.Turn
            : strand == Running ? 0
            : strand is { IsResumption: true, HasStarted: false } ? 1
            : 2;
        return (rank << 32) + strand.Id;
    }
}
