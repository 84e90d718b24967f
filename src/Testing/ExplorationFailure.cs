using JoinGen.Testing.Running;
using JoinGen.Testing.Searching;

namespace JoinGen.Testing;

/// <summary>A schedule that fails, shrunk to few switches between tasks.</summary>
public sealed class ExplorationFailure
{
    private readonly Narration narration;

    internal ExplorationFailure(Run run, Problem problem)
    {
        Kind = problem.Kind;
        Exception = problem.Exception;
        Schedule = ScheduleText.Format(
            run.Steps.ToArray().Where(step => step.Alternatives > 1).Select(step => step.Choice),
            run.UsesCoarseSteps);
        narration = run.Narration ?? new Narration();
        Trace = narration.Tell(problem);
    }

    /// <summary>How it failed.</summary>
    public FailureKind Kind { get; }

    /// <summary>What to give <see cref="Explorer.Replay(string, Func{Scenario, Task})"/> to run it again.</summary>
    public string Schedule { get; }

    /// <summary>The steps, one a line, and how they end: for a deadlock, who waits and what is missing.</summary>
    public string Trace { get; }

    /// <summary>What was thrown, if that is how it failed.</summary>
    public Exception? Exception { get; }

    /// <summary>Draws the steps as a Mermaid sequence diagram.</summary>
    public string ToMermaid() => narration.ToMermaid(Kind);

    /// <summary>The trace, and how to replay it.</summary>
    public override string ToString() =>
        $"{Trace}{Environment.NewLine}{Environment.NewLine}To run it again: Explorer.Replay(\"{Schedule}\", scenario)";
}
