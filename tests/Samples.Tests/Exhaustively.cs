using JoinGen.Testing;

namespace JoinGen.Samples.Tests;

internal static class Exhaustively
{
    /// <summary>The outcomes of a scenario that has passed under every schedule, in ordinal order.</summary>
    public static IEnumerable<string> Outcomes(Func<Scenario, Task> scenario, bool sharesVariables = true)
    {
        Exploration result = Explorer.Explore(scenario, new ExplorerOptions { AssumeNoSharedVariables = !sharesVariables, Timeout = TimeSpan.FromMinutes(5) });
        result.ThrowIfFailed();
        Assert.True(result.IsComplete, result.ToString());
        return result.Outcomes;
    }

    public static Task SpawnAll(this Scenario scenario, int tasks, Func<int, Task> work) =>
        Task.WhenAll(Enumerable.Range(0, tasks).Select(task => scenario.Spawn(() => work(task))));
}
