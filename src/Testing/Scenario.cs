namespace JoinGen.Testing;

/// <summary>What a test can do in one schedule, besides calling its join objects.</summary>
public sealed class Scenario
{
    /// <summary>The most values that one <see cref="Choose"/> may have.</summary>
    private const int MostChoices = 100_000;

    private readonly Run run;

    internal Scenario(Run run) => this.run = run;

    /// <summary>Starts a task, as <see cref="Task.Run(Func{Task})"/> would, but under the explorer's control.</summary>
    /// <param name="work">What the task does. It fails the schedule if it throws, or if it never ends.</param>
    public Task Spawn(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return run.Spawn(work);
    }

    /// <summary>Adds a value, as text, to this schedule's entry in <see cref="Exploration.Outcomes"/>.</summary>
    /// <param name="value">What was seen. Numbers and dates are written in the invariant culture.</param>
    public void Observe(object? value) => run.Observe(value is null ? "null" : Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture) ?? "");

    /// <summary>Returns a value from 0 to <paramref name="n"/> - 1. Each is tried.</summary>
    /// <param name="n">How many values there are, from 1 to 100,000.</param>
    public int Choose(int n)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(n, MostChoices);
        return run.Choose(n);
    }
}
