using JoinGen.Testing.Reading;
using JoinGen.Testing.Running;

namespace JoinGen.Testing;

/// <summary>What a test can do in one schedule, besides calling its join objects.</summary>
public sealed class Scenario
{
    /// <summary>The most values that one <see cref="Choose"/> may have.</summary>
    private const int MostChoices = 100_000;

    private readonly Run run;

    internal Scenario(Run run) => this.run = run;

    /// <summary>The time of this schedule. The explorer may let its next timer go off at any step.</summary>
    public TimeProvider Clock => run.Clock.Provider;

    /// <summary>Starts a task that must end, and must not throw unless someone awaits it.</summary>
    /// <param name="work">What the task does. It fails the schedule if it throws, or if it never ends.</param>
    public Task Spawn(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return run.Tasks.Spawn(work);
    }

    /// <summary>Adds a value, as text, to this schedule's entry in <see cref="Exploration.Outcomes"/>.</summary>
    /// <param name="value">What was seen. Numbers and dates are written in the invariant culture.</param>
    public void Observe(object? value)
    {
        if (value is not null && !KnownCalls.IsPlain(value.GetType()) && run.HasTurn)
        {
            // Its ToString may be anything.
            run.Mark(Effect.Unknown);
        }

        string text = value is null ? "null" : Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture) ?? "";
        if (!run.Yield())
        {
            run.Verdict.Escape("Observe was called from outside the scenario's own tasks.");
            return;
        }

        run.Step.Touch(Touch.Observations);
        run.Step.Sign(text.GetHashCode(StringComparison.Ordinal));
        run.Narration?.Note(run.Actor, $"observes {text}");
        run.Verdict.Observe(text);
    }

    /// <summary>Returns a value from 0 to <paramref name="n"/> - 1. Each is tried.</summary>
    /// <param name="n">How many values there are, from 1 to 100,000.</param>
    public int Choose(int n)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(n, MostChoices);
        if (!run.Yield(n))
        {
            run.Verdict.Escape("Choose was called from outside the scenario's own tasks.");
            return 0;
        }

        run.Narration?.Note(run.Actor, $"chooses {run.Step.Way} of 0 to {n - 1}");
        return run.Step.Way;
    }
}
