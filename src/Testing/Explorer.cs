using JoinGen.Testing.Running;
using JoinGen.Testing.Searching;

namespace JoinGen.Testing;

/// <summary>Runs a test of join classes under every schedule.</summary>
public static class Explorer
{
    /// <inheritdoc cref="Explore(Func{Scenario, Task}, ExplorerOptions)"/>
    public static Exploration Explore(Func<Scenario, Task> scenario) => Explore(scenario, new ExplorerOptions());

    /// <summary>Runs the scenario afresh for each schedule, until one fails, all are covered or a limit is reached.</summary>
    /// <param name="scenario">The test. It must make its own join objects, and do the same whenever it gets the same schedule.</param>
    /// <param name="options">Limits, and whether to skip schedules that only reorder independent steps.</param>
    public static Exploration Explore(Func<Scenario, Task> scenario, ExplorerOptions options)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(options);
        return Attempts.Explore(scenario, options);
    }

    /// <inheritdoc cref="Replay(string, Func{Scenario, Task}, ExplorerOptions)"/>
    public static Exploration Replay(string schedule, Func<Scenario, Task> scenario) => Replay(schedule, scenario, new ExplorerOptions());

    /// <summary>Runs one schedule, once. No timeout applies while a debugger is attached.</summary>
    /// <param name="schedule">An <see cref="ExplorationFailure.Schedule"/>.</param>
    /// <param name="scenario">The scenario that it came from.</param>
    /// <param name="options">The options that it was found with.</param>
    /// <exception cref="FormatException">The text is not a schedule.</exception>
    public static Exploration Replay(string schedule, Func<Scenario, Task> scenario, ExplorerOptions options)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(options);
        int[] choices = ScheduleText.Parse(schedule);
        using var runner = new Runner(scenario, options) { UsesCoarseSteps = ScheduleText.HasCoarseSteps(schedule) };
        var findings = new Findings(runner.Shapes);
        Run run = runner.Execute(new FixedSchedule(choices), isNarrated: true, isPatient: true);
        findings.Add(run);
        return run.Problem is null ? findings.Passed("A replay runs one schedule.") : findings.Failed(run, run.Problem);
    }
}
