using JoinGen.Coordination.Search;
using JoinGen.Coordination.Terms;
using JoinGen.Coordination.ToolBus.Syntax;

namespace JoinGen.Coordination.ToolBus.Machine;

/// <summary>
/// All the executions of a script, for the search. A state is the sorted numbers of its processes, so that equal processes need no names.
/// </summary>
/// <param name="program">The script.</param>
/// <param name="inputs">What a tool may send whenever the bus is quiet, or null if that is not known.</param>
internal sealed class BusSpace(BusProgram program, Term[]? inputs) : IStateSpace<IReadOnlyList<string>>
{
    /// <summary>How many processes and notes the steps of a search may copy in all. It ends a search whose states keep growing.</summary>
    public const long MostWork = 10_000_000;

    private static readonly Term NoValue = Term.Variable("Unbound");

    // A state begins with one of these, or is only the text of the error that has stopped the bus.
    private static readonly Term NoneEnded = "none_ended", SomeEnded = "some_ended";

    private bool hasMetTool;

    public StateParts Parts { get; } = new(MostWork);

    public IReadOnlyList<string> Warnings =>
        hasMetTool ? ["The search ended where a process waits for a tool. List the tools' events and values to go further."] : [];

    public void WriteInitial(Successors output) => Write(new BusMachine(program, Ignore, null).Start(), output);

    public void Expand(ReadOnlySpan<byte> state, Successors successors)
    {
        if (ErrorIn(state) is not null)
        {
            return;
        }

        // Each step changes its machine, and so needs one of its own.
        for (int i = 0, count = 1; i < count && !Parts.Budget.IsSpent; i++)
        {
            BusMachine machine = Read(state);
            Step[] steps = StepsOf(machine);
            count = steps.Length;
            if (count > 0)
            {
                Take(steps[i], machine, successors);
            }
        }
    }

    public string DescribeStep(ReadOnlySpan<byte> state, int successor)
    {
        BusMachine machine = Read(state);
        return machine.Describe(StepsOf(machine)[successor]);
    }

    public (OutcomeStatus, IReadOnlyList<string>, string) Inspect(ReadOnlySpan<byte> state)
    {
        if (ErrorIn(state) is { } reason)
        {
            return (OutcomeStatus.Failure, [reason], reason);
        }

        BusMachine machine = Read(state);
        bool isOpenEnded = inputs is null && machine.WaitsForTool;
        hasMetTool |= isOpenEnded;
        IReadOnlyList<string> waiting = machine.Waiting;
        return (isOpenEnded || machine.IsAtRest ? OutcomeStatus.Success : OutcomeStatus.Failure, waiting, string.Join("; ", waiting));
    }

    private static void Ignore(Term output)
    {
    }

    private string? ErrorIn(ReadOnlySpan<byte> state) =>
        Parts.ContentOf(Successors.ReadNumber(ref state)) is { Kind: TermKind.Text } error ? error.Name : null;

    private void Take(Step step, BusMachine machine, Successors successors)
    {
        try
        {
            machine.Apply(step);
            Write(machine, successors);
        }
        catch (Exception error) when (error is ScriptException or BusLimitException)
        {
            successors.Write(Parts.NumberOf(Term.Text(error.Message.Split('\n')[0])));
            successors.EndState();
        }
    }

    private Step[] StepsOf(BusMachine machine)
    {
        for (Priority priority = Priority.Message; priority < Priority.Input; priority++)
        {
            if (machine.AllSteps(priority).ToArray() is { Length: > 0 } steps)
            {
                return steps;
            }
        }

        Array.ForEach(inputs ?? [], input => machine.Post(new Posting(input)));
        return [.. machine.AllSteps(Priority.Input)];
    }

    private BusMachine Read(ReadOnlySpan<byte> state)
    {
        bool hasAnyEnded = Parts.ContentOf(Successors.ReadNumber(ref state)).Equals(SomeEnded);
        var machine = new BusMachine(program, Ignore, null) { HasAnyEnded = hasAnyEnded };
        while (!state.IsEmpty)
        {
            var frozen = (BusProcess)Parts[Successors.ReadNumber(ref state)];
            var process = new BusProcess(frozen.Automaton, [.. frozen.Values]) { At = frozen.At };
            process.Topics.AddRange(frozen.Topics);
            foreach (Term note in frozen.Notes)
            {
                process.Notes.AddLast(note);
            }

            machine.Add(process);
        }

        return machine;
    }

    /// <summary>The machine is not used again, so its processes can be kept as they are.</summary>
    private void Write(BusMachine machine, Successors output)
    {
        Parts.Budget.Spend(machine.Processes.Sum(process => 1 + process.Notes.Count + process.Topics.Count));
        output.Write(Parts.NumberOf(machine.HasAnyEnded ? SomeEnded : NoneEnded));
        foreach (uint number in machine.Processes.Select(NumberOf).Order())
        {
            output.Write(number);
        }

        output.EndState();

        uint NumberOf(BusProcess process)
        {
            Term content = ContentOf(process);
            Parts.Budget.Weigh(content);
            return Parts.NumberOf(content, () => Frozen(process));
        }

        static Term ContentOf(BusProcess process) => Term.Of(
            "process",
            [
                process.At.Number,
                Term.Of("notes", [.. process.Notes]),
                Term.Of("topics", [.. process.Topics.Order(Comparer<Term>.Create(TermWalks.Compare))]),
                .. process.Values.Select(value => value ?? NoValue),
            ]);

        // Its offers would keep the whole machine alive.
        static BusProcess Frozen(BusProcess process)
        {
            process.Receives.Clear();
            process.Sends.Clear();
            return process;
        }
    }
}
