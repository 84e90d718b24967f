namespace JoinGen.Testing;

/// <summary>One exploration: the exhaustive walk, with random schedules mixed in once it proves long.</summary>
internal sealed class Search(Runner runner, ExplorerOptions options)
{
    private const int RunsBeforeSampling = 100;
    private const int EagerSamples = 500;
    private const int RunsForEachLaterSample = 64;

    private readonly Findings findings = new();
    private readonly Random random = new(options.Seed);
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
        var tree = new ScheduleTree(options.Reduce);
        bool isCutShort = false;
        while (findings.Schedules == 0 || (findings.Schedules < options.MaxSchedules && !runner.IsOutOfTime))
        {
            bool isSample = IsSampleDue;
            Run run = runner.Execute(isSample ? new RandomSchedule(random) : tree, isPatient: true);
            findings.Add(run);
            if (run.Problem is not null)
            {
                return Failed(run);
            }

            if (run.IsAbandoned)
            {
                break;
            }

            if (runner.LateEscape is not null || (!isSample && !tree.WasFollowedBy(run)) || (findings.Schedules == 1 && !Repeats(run)))
            {
                return Uncontrolled(run, runner.LateEscape is { } escape ? new Problem(FailureKind.Uncontrolled, escape) : Testing.Run.DoesNotRepeat);
            }

            isCutShort |= run.IsCutShort;
            (walked, sampled) = isSample ? (walked, sampled + 1) : (walked + 1, sampled);
            if (!isSample && !tree.Advance(run))
            {
                return runner.LateEscape is { } escape ? Uncontrolled(run, new Problem(FailureKind.Uncontrolled, escape)) : findings.Conclude(!isCutShort, null);
            }
        }

        return findings.Conclude(isComplete: false, null);
    }

    /// <summary>With a single schedule, nothing else would show that the scenario depends on more than its schedule.</summary>
    private bool Repeats(Run first)
    {
        Run again = runner.Execute(FixedSchedule.Of(first));
        return again.IsAbandoned || (again.Problem is null && again.Steps.Select(step => step.Signature).SequenceEqual(first.Steps.Select(step => step.Signature)));
    }

    private Exploration Failed(Run run)
    {
        if (run.Problem!.Kind == FailureKind.Uncontrolled)
        {
            return Uncontrolled(run, run.Problem);
        }

        Run told = runner.Execute(FixedSchedule.Of(Shrinker.Shrink(run, runner)), isNarrated: true);
        return run.Problem.IsLike(told.Problem) ? findings.Conclude(isComplete: false, new ExplorationFailure(told, told.Problem!)) : Uncontrolled(run, Testing.Run.DoesNotRepeat);
    }

    /// <summary>Running an uncontrolled scenario again would tell another story, so this one has no steps.</summary>
    private Exploration Uncontrolled(Run run, Problem problem) => findings.Conclude(isComplete: false, new ExplorationFailure(run, problem));
}
