using System.Diagnostics;
using JoinGen.Testing.Objects;
using JoinGen.Testing.Running;

namespace JoinGen.Testing.Searching;

/// <summary>Starts a search, and starts it again if stopping at locks may be why it lost control.</summary>
internal static class Attempts
{
    /// <summary>Code that fills a static variable takes its lock in the first run only, so a second search repeats itself.</summary>
    private const int WithStepsAtLocks = 2;

    private const string LocksAreNoSteps =
        "The scenario could not be stopped at its locks, so races between them were not tried. "
        + "Which locks it takes must not depend on earlier runs, and it must take none inside a library's lock.";

    public static Exploration Explore(Func<Scenario, Task> scenario, ExplorerOptions options)
    {
        long started = Stopwatch.GetTimestamp();
        string? outsideWork = DescribeForeignObject(scenario);
        for (int attempt = 0; ; attempt++)
        {
            bool isCoarse = attempt == WithStepsAtLocks;
            using var runner = new Runner(scenario, options)
            {
                Started = started,
                UsesCoarseSteps = isCoarse,
                OutsideWork = outsideWork,
            };
            Exploration result = new Search(runner, options, omission: isCoarse ? LocksAreNoSteps : null).Run();
            if (result.Failure?.Kind != FailureKind.Uncontrolled || !runner.HasSteppedAtLock)
            {
                return result;
            }
        }
    }

    private static string? DescribeForeignObject(Func<Scenario, Task> scenario) => ForeignObjects.Find(scenario) is { } className
        ? $"The scenario uses a {className} that was first called outside it, so its calls are no steps. "
            + "Make join objects inside the scenario."
        : null;
}
