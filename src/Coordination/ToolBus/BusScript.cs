using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Search;
using JoinGen.Coordination.ToolBus.Live;
using JoinGen.Coordination.ToolBus.Machine;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus;

/// <summary>A ToolBus script. A state is shown as a line for each process that is left, saying what it waits for.</summary>
public sealed class BusScript
{
    /// <summary>How many steps a replay may take before it is quiet again.</summary>
    internal const int MaxSteps = 100_000;

    internal BusScript(Script script) => Program = new BusProgram(script);

    /// <summary>
    /// Variables that can be used before they are bound, messages that nobody receives, and notes read without a subscription.
    /// </summary>
    public IReadOnlyList<string> Warnings => field ??= BusChecks.Warnings(Program).ConvertAll(warning => warning.Message);

    internal BusProgram Program { get; }

    /// <summary>Reads a script from text. The tools that it launches start in the current folder.</summary>
    /// <param name="text">The script.</param>
    /// <exception cref="ScriptException">The script has a mistake.</exception>
    public static BusScript Parse(string text) => new(new Script("script", text));

    /// <summary>Reads a script from a file. The tools that it launches start in that file's folder.</summary>
    /// <param name="path">Its path.</param>
    /// <exception cref="ScriptException">The file cannot be read, or has a mistake.</exception>
    public static BusScript Load(string path) => new(ScriptFiles.Load(path));

    /// <summary>Runs the script without tools. The trace has all that tools would send and get.</summary>
    /// <param name="inputs">Events and values, each fed once the bus is quiet.</param>
    /// <param name="seed">Decides a process's choice between acts that it can take alone.</param>
    /// <exception cref="ScriptException">A process uses a variable that nothing has bound.</exception>
    public Outcome<IReadOnlyList<string>> Replay(IEnumerable<Term> inputs, int seed = 0) => Replay(inputs, seed, new Backlog());

    /// <summary>
    /// Finds the ways in which the script can come to a stop. Each failure is a deadlock, or a variable used before it is bound.
    /// </summary>
    /// <param name="inputs">The events and values that tools may send, in any order and any number of times.</param>
    /// <param name="options">The limit, or null for the default.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ScriptException">A process starts by using a variable.</exception>
    public SearchResult<IReadOnlyList<string>> Explore(
        IEnumerable<Term>? inputs = null,
        SearchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        new StateSearch<IReadOnlyList<string>>(
            new BusSpace(Program, inputs?.Select(Wire.CheckedInput).Distinct().ToArray()),
            options ?? new SearchOptions(),
            cancellationToken).Run();

    internal Outcome<IReadOnlyList<string>> Replay(IEnumerable<Term> inputs, int seed, Backlog backlog)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        List<Term> trace = [];
        var machine = new BusMachine(Program, trace.Add, new Random(seed));
        try
        {
            Settle(machine.Start());
            foreach (Term input in inputs.Select(Wire.CheckedInput))
            {
                trace.Add(backlog.IsFull
                    ? throw new BusLimitException($"{Backlog.MostInputs} events and values wait for a process to take them.")
                    : input);
                machine.Post(new Posting(input) { Backlog = backlog });
                Settle(machine);
            }

            return new(
                machine.WaitsForTool || machine.IsAtRest ? OutcomeStatus.Success : OutcomeStatus.Failure,
                machine.Waiting,
                () => trace.ConvertAll(Wire.Print));
        }
        catch (BusLimitException limit)
        {
            return new(OutcomeStatus.Incomplete, [limit.Message], () => trace.ConvertAll(Wire.Print));
        }
    }

    private static void Settle(BusMachine machine)
    {
        for (int steps = 0; machine.TryStep();)
        {
            if (++steps == MaxSteps)
            {
                throw new BusLimitException($"The bus is not quiet after {MaxSteps} steps.");
            }
        }
    }
}
