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

    private const uint NoneEnded = 0, SomeEnded = 1, Stopped = 2;

    private static readonly Term NoValue = Term.Variable("Unbound");

    private readonly Numbering parts = new();
    private readonly WorkBudget budget = new(MostWork);
    private bool hasMetTool;

    public byte[] Initial
    {
        get
        {
            var output = new Successors();
            Write(new BusMachine(program, Ignore, null).Start(), output);
            budget.Start();
            return output.BytesOf(0).ToArray();
        }
    }

    public bool IsOverBudget => budget.IsSpent;

    public IReadOnlyList<string> Warnings =>
        hasMetTool ? ["The search ended where a process waits for a tool. List the tools' events and values to go further."] : [];

    public void Expand(ReadOnlySpan<byte> state, Successors successors)
    {
        for (int i = 0, count = state[0] == Stopped ? 0 : 1; i < count && !IsOverBudget; i++)
        {
            BusMachine machine = Read(state);
            Step[] steps = StepsOf(machine);
            if ((count = steps.Length) == 0)
            {
                return;
            }

            try
            {
                machine.Apply(steps[i]);
                Write(machine, successors);
            }
            catch (Exception error) when (error is ScriptException or BusLimitException)
            {
                string reason = error.Message.Split('\n')[0];
                successors.Write(Stopped);
                successors.Write(parts.NumberOf(Term.Text(reason), () => reason));
                successors.EndState();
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
        if (state[0] == Stopped)
        {
            state = state[1..];
            string reason = (string)parts[Successors.ReadNumber(ref state)];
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
        var machine = new BusMachine(program, Ignore, null) { HasAnyEnded = Successors.ReadNumber(ref state) == SomeEnded };
        while (!state.IsEmpty)
        {
            var frozen = (BusProcess)parts[Successors.ReadNumber(ref state)];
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
        budget.Spend(machine.Processes.Sum(process => 1 + process.Notes.Count + process.Topics.Count));
        output.Write(machine.HasAnyEnded ? SomeEnded : NoneEnded);
        foreach (uint number in machine.Processes.Select(NumberOf).Order())
        {
            output.Write(number);
        }

        output.EndState();

        uint NumberOf(BusProcess process)
        {
            Term content = ContentOf(process);
            budget.Weigh(content);
            return parts.NumberOf(content, () => Frozen(process));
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
