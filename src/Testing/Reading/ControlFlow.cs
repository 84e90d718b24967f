using System.Reflection;
using System.Reflection.Emit;

namespace JoinGen.Testing.Reading;

/// <summary>Answers what can come after an instruction of one method.</summary>
internal sealed class ControlFlow(MethodBase method, List<Instruction> code)
{
    private readonly IList<ExceptionHandlingClause> handlers = method.GetMethodBody()?.ExceptionHandlingClauses ?? [];

    /// <summary>Whether the task that a call gives is awaited or returned before anything else is done.</summary>
    public bool IsPassedOnAtOnce(int call)
    {
        for (int at = call + 1; at < code.Count; at++)
        {
            Instruction next = code[at];
            if (next.Code == OpCodes.Leave || next.Code == OpCodes.Leave_S)
            {
                // A finally block may come first.
                return false;
            }

            if (next.Code.FlowControl == FlowControl.Branch && next.Operand > next.Offset)
            {
                at = IndexOf(next.Operand) - 1;
            }
            else if (!OnlyMovesLocal(next))
            {
                return next.Code == OpCodes.Ret || (next.NamesMethod && next.MethodIn(method).Name == "GetAwaiter");
            }
        }

        return false;
    }

    /// <summary>Whether some path leads from an instruction to a goal, past no instruction that stops it.</summary>
    public bool Reaches(int start, Predicate<int> isGoal, Predicate<int> stops)
    {
        HashSet<int> seen = [];
        Stack<int> open = new(Successors(start));
        while (open.TryPop(out int at))
        {
            if (isGoal(at))
            {
                return true;
            }

            if (seen.Add(at) && !stops(at))
            {
                Successors(at).ForEach(open.Push);
            }
        }

        return false;
    }

    private static bool OnlyMovesLocal(Instruction instruction) =>
        instruction.Code == OpCodes.Nop || instruction.Code.Name.AsSpan() is ['l', 'd', 'l', 'o', 'c', ..] or ['s', 't', 'l', 'o', 'c', ..];

    private int IndexOf(int offset) => code.FindIndex(instruction => instruction.Offset == offset);

    private List<int> Successors(int at)
    {
        Instruction instruction = code[at];
        List<int> next = instruction.IsBranch ? [IndexOf(instruction.Operand)] : [];
        if (instruction.Code.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw) && at + 1 < code.Count)
        {
            next.Add(at + 1);
        }

        foreach (ExceptionHandlingClause clause in handlers)
        {
            if (instruction.Offset >= clause.TryOffset && instruction.Offset < clause.TryOffset + clause.TryLength)
            {
                next.Add(IndexOf(clause.Flags == ExceptionHandlingClauseOptions.Filter ? clause.FilterOffset : clause.HandlerOffset));
                next.Add(IndexOf(clause.HandlerOffset));
            }
        }

        return next;
    }
}
