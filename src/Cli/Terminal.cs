using Spectre.Console;

namespace JoinGen.Cli;

/// <summary>The tool's standard streams. Results go to the output, and all else to the error stream.</summary>
internal sealed record Terminal(Stream Input, TextWriter Output, TextWriter Error)
{
    public bool HasKeyboard { get; init; }

    public bool HasScreen { get; init; }

    /// <summary>Runs a search, with a count of its states if there is a screen to show it on.</summary>
    public T WithProgress<T>(Func<IProgress<int>?, T> search) => !HasScreen
        ? search(null)
        : AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Error) })
            .Status()
            .Start("Exploring", status => search(new StateCount(status)));

    private sealed class StateCount(StatusContext status) : IProgress<int>
    {
        public void Report(int value) => status.Status = $"Exploring: {value:N0} states";
    }
}
