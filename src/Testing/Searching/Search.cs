using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>One exploration: the exhaustive walk, with random schedules mixed in once it proves long.</summary>
/// <param name="runner">Runs the schedules.</param>
/// <param name="options">The limits.</param>
/// <param name="omission">Why some schedules are out of reach, if that is known from the start.</param>
internal sealed class Search(Runner runner, ExplorerOptions options, string? omission)
{
    private const int RunsBeforeSampling = 100;
    private const int EagerSamples = 500;
    private const int RunsForEachLaterSample = 64;

    private readonly Findings findings = new(runner.Shapes);
    private readonly Random random = new(options.Seed);
    private ScheduleTree tree = new(options.Reduce);
    private Exploration? result;
    private bool isSample;
    private int walked;
    private int sampled;

    /// <summary>The walk changes a schedule's end first, and could be cut short before it ever varied the start.</summary>
    private bool IsSampleDue
    {
        get
        {
            int due = walked - Math.Min(RunsBeforeSampling, options.MaxSchedules / 4);
            return sampled < Math.Min(due, EagerSamples + (due / RunsForEachLaterSample));
        }
    }

    public Exploration Run()
    {
        // The first schedule runs plainly and then as the rest will. With a single schedule, nothing
        // else would show that the scenario depends on more than its schedule.
        Run first = runner.Execute(tree, isPatient: true);
        runner.PostponesCalls = options.Reduce;
        if (first is { Problem: null, IsAbandoned: false } && !Repeats(first))
        {
            findings.Add(first);
            return findings.Failed(first, runner.LateEscape is { } escape ? Problem.Uncontrolled(escape) : Problem.DoesNotRepeat);
        }

        runner.ExecuteAll(LearnFrom(first), isPatient: true, next: LearnFrom);
        return result!;
    }

    /// <summary>Returns the strategy of the next run, or null once there is a result.</summary>
    private IStrategy? LearnFrom(Run run)
    {
        if (run.Postponed.WereMade && !run.IsAbandoned && !IsSound(run))
        {
            // Postponing may be to blame. A true failure is found again without it.
            runner.PostponesCalls = false;
            if (run.Problem?.IsLike(runner.Execute(FixedSchedule.Of(run)).Problem) != true)
            {
                isSample = false;
                tree = new ScheduleTree(options.Reduce);
                return tree;
            }
        }

        findings.Add(run);
        result = Judge(run);
        if (result is not null)
        {
            return null;
        }

        isSample = IsSampleDue;
        return isSample ? new RandomSchedule(random) : tree;
    }

    private bool IsSound(Run run) => run.Problem is null && (isSample || tree.WasFollowedBy(run));

    private Exploration? Judge(Run run)
    {
        if (run.Problem is not null)
        {
            return Failed(run, run.Problem);
        }

        if (run.IsAbandoned)
        {
            return findings.Passed("The search has reached its Timeout.");
        }

        if (runner.LateEscape is { } escape)
        {
            return findings.Failed(run, Problem.Uncontrolled(escape));
        }

        if (!isSample && !tree.WasFollowedBy(run))
        {
            return findings.Failed(run, Problem.DoesNotRepeat);
        }

        omission ??= run.Turns.Omission ?? OmissionAtLocks(run);
        if (!TryAdvance(run))
        {
            return findings.Passed(runner.OutsideWork
                ?? omission
                ?? (runner.HearsRuntime ? null : "Event sources are switched off, so timers and the thread pool cannot be watched."));
        }

        return findings.Schedules >= options.MaxSchedules ? findings.Passed("The search has reached MaxSchedules.")
            : runner.IsOutOfTime ? findings.Passed("The search has reached its Timeout.")
            : null;
    }

    private string? OmissionAtLocks(Run run) => run.Code.LocksTwice is { } method && !options.AssumeNoSharedVariables
        ? $"{method} takes a lock twice in one step, and the explorer cannot let another task in between. "
            + "Lock an object in place of a Lock, await Task.Yield() there, or set AssumeNoSharedVariables."
        : null;

    private bool TryAdvance(Run run)
    {
        sampled += isSample ? 1 : 0;
        walked += isSample ? 0 : 1;

        // Steps that were taken to be independent are not, so what was skipped must be looked at again.
        if (runner.Shapes.HaveChanged && options.Reduce)
        {
            runner.Shapes.HaveChanged = false;
            tree = new ScheduleTree(options.Reduce);
            return true;
        }

        return isSample || tree.Advance(run);
    }

    private bool Repeats(Run first)
    {
        Run again = runner.Execute(FixedSchedule.Of(first));
        if (again.IsAbandoned || (again.Problem is null && SignaturesOf(again).SequenceEqual(SignaturesOf(first))))
        {
            return true;
        }

        runner.PostponesCalls = false;
        return again.Postponed.WereMade && Repeats(first);

        static IEnumerable<int> SignaturesOf(Run run) => run.Steps.Select(step => step.Signature);
    }

    private Exploration Failed(Run run, Problem problem)
    {
        // Running an uncontrolled scenario again would tell another narration, so this one has no steps.
        if (problem.Kind == FailureKind.Uncontrolled)
        {
            return findings.Failed(run, problem);
        }

        runner.PostponesCalls = false;
        Run told = runner.Execute(FixedSchedule.Of(Shrinker.Shrink(run, runner)), isNarrated: true);
        return problem.IsLike(told.Problem) ? findings.Failed(told, told.Problem!) : findings.Failed(run, Problem.DoesNotRepeat);
    }
}
