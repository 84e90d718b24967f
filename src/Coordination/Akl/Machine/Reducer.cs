using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Compiling;
using JoinGen.Coordination.Akl.Syntax;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>Replaces a goal by the body of a clause, or lets it wait. Each method returns false if the goal fails.</summary>
internal static class Reducer
{
    /// <summary>What a compiled <see cref="Step"/> returns if the goal fails.</summary>
    public static readonly Cell[] Failure = [Constant.EmptyList];

    public static bool Reduce(Box box, Call call, Cell[] arguments)
    {
        if (call.Bag == BagKind.None && call.Procedure.CompiledStep() is { } step)
        {
            Cell[]? undecided = step(box, arguments);
            if (undecided is null || undecided == Failure)
            {
                return undecided is null;
            }

            arguments = undecided;
        }

        return Interpret(box, call, arguments, remaining: null, isForced: false);
    }

    /// <param name="box">The box of the goal.</param>
    /// <param name="goal">It has waited.</param>
    /// <param name="isForced">Whether nothing else can move, so that its guards may split and its cut may bind.</param>
    public static bool Resume(Box box, Goal goal, bool isForced) => goal switch
    {
        { Alternatives: { } standing } => new DeepChoice(box, goal.Call, goal.Arguments, isForced).Reduce(standing),
        { Clauses: null } when !isForced => Reduce(box, goal.Call, goal.Arguments),
        _ => Interpret(box, goal.Call, goal.Arguments, goal.Clauses, isForced),
    };

    public static bool RunBuiltIn(Box box, Call call, Cell[] arguments)
    {
        box.Awaited.Clear();
        return call.Procedure.BuiltIn!(arguments, box) ?? box.Suspend(call, arguments, canSplit: false);
    }

    /// <summary>Does the leading unifications and sums of a body at once, and stacks the other goals with the leftmost on top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Enter(Box box, Call[] goals, Span<Cell?> frame)
    {
        int done = 0;
        for (; done < goals.Length && goals[done].TryAtOnce(frame, box.Store) is bool holds; done++)
        {
            if (!holds)
            {
                return false;
            }
        }

        for (int i = goals.Length - 1; i >= done; i--)
        {
            box.Push(goals[i], Template.Build(goals[i].Arguments, frame, box.Store));
        }

        return true;
    }

    private static bool Interpret(Box box, Call call, Cell[] arguments, Clause[]? remaining, bool isForced)
    {
        Procedure procedure = call.Procedure;
        if (procedure.BuiltIn is not null)
        {
            return RunBuiltIn(box, call, arguments);
        }

        Clause[] clauses = remaining ?? procedure.ClausesFor(arguments);

        // Given a seed, a committed choice starts at a random clause, so that a merger starves neither input.
        if (procedure.Operator == GuardOperator.Committed && clauses.Length > 1 && box.Store.Surroundings.Random is { } random)
        {
            int first = random.Next(clauses.Length);
            clauses = [.. clauses.AsSpan(first), .. clauses.AsSpan(0, first)];
        }

        box.Awaited.Clear();
        if (call.Bag != BagKind.None || procedure.HasDeepGuards)
        {
            return new DeepChoice(box, call, arguments, isForced).Reduce(Array.ConvertAll(clauses, clause => clause.Untried));
        }

        return procedure.IsNondeterminate
            ? FlatChoice.ReduceIfDeterminate(box, call, arguments, clauses, remaining)
            : FlatChoice.ReduceByGuard(box, call, arguments, clauses, isForced);
    }
}
