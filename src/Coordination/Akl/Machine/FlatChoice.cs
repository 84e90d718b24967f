using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Syntax;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>
/// Chooses among clauses whose guards are only built-in tests. Those are cheap, and are simply tried again when a goal wakes.
/// </summary>
internal static class FlatChoice
{
    /// <summary>For <c>-></c>, <c>|</c> and <c>!</c>.</summary>
    public static bool ReduceByGuard(Box box, Call call, Cell[] arguments, Clause[] clauses, bool isForced)
    {
        Procedure procedure = call.Procedure;
        bool waits = false;
        Registers registers = default;
        for (int i = 0; i < clauses.Length; i++)
        {
            Verdict enough = procedure.EnoughToCommit(isUnrivalled: isForced || i == clauses.Length - 1);
            Span<Cell?> frame = FrameFor(clauses[i], ref registers);
            Verdict verdict = Try(box, clauses[i], arguments, frame, enough);
            if (verdict == Verdict.Fails)
            {
                continue;
            }

            if (verdict <= enough)
            {
                return Reducer.Enter(box, clauses[i].Body, frame);
            }

            if (procedure.Operator != GuardOperator.Committed)
            {
                return box.Suspend(call, arguments, canSplit: verdict <= procedure.EnoughToCommit(isUnrivalled: true));
            }

            waits = true;
        }

        return waits && box.Suspend(call, arguments, canSplit: false);
    }

    /// <summary>For <c>?</c> and <c>??</c>.</summary>
    public static bool ReduceIfDeterminate(Box box, Call call, Cell[] arguments, Clause[] clauses, Clause[]? remaining)
    {
        if (clauses.Length > 1 && call.Procedure.HasOnlyHeads && box.Turn!.IsAboutToSplit)
        {
            // Trying the clauses now would only be done twice.
            return box.Suspend(call, arguments, canSplit: true, clauses);
        }

        Verdict enough = call.Procedure.EnoughToCommit(isUnrivalled: true);
        Clause? sole = null;
        bool isSolved = false;
        Registers registers = default;
        for (int i = 0; i < clauses.Length; i++)
        {
            bool isLast = sole is null && i == clauses.Length - 1;
            Span<Cell?> frame = FrameFor(clauses[i], ref registers);
            Verdict verdict = Try(box, clauses[i], arguments, frame, isLast ? enough : Verdict.Fails);
            if (verdict == Verdict.Fails)
            {
                continue;
            }

            if (isLast && verdict <= enough)
            {
                return Reducer.Enter(box, clauses[i].Body, frame);
            }

            // While two clauses stand, the later ones decide nothing.
            if (sole is not null)
            {
                return box.Suspend(call, arguments, canSplit: isSolved, remaining);
            }

            sole = clauses[i];
            isSolved = verdict <= enough;
        }

        return sole is not null
            && (isSolved
                ? ReduceIfDeterminate(box, call, arguments, [sole], remaining)
                : box.Suspend(call, arguments, canSplit: false, remaining));
    }

    /// <summary>Goes on with one clause of a split.</summary>
    public static bool Take(Box box, Goal goal, Clause clause)
    {
        Registers registers = default;
        Span<Cell?> frame = FrameFor(clause, ref registers);
        if (goal.Call.Procedure.HasOnlyHeads)
        {
            return Template.Match(clause.Head, goal.Arguments, frame, box.Store) && Reducer.Enter(box, clause.Body, frame);
        }

        box.Awaited.Clear();
        return ReduceIfDeterminate(box, goal.Call, goal.Arguments, [clause], remaining: [clause]);
    }

    /// <summary>
    /// Runs a head and a flat guard. Their bindings stay if the verdict is good enough, and are otherwise undone and awaited.
    /// </summary>
    public static Verdict Try(Box box, Clause clause, Cell[] arguments, Span<Cell?> frame, Verdict enough)
    {
        Store store = box.Store;
        int start = store.Trail.Count;
        int awaitedBefore = box.Awaited.Count;
        long boundary = store.Boundary;
        store.Boundary = store.NextEpoch();
        store.IsTrying = true;
        Verdict verdict = Template.Match(clause.Head, arguments, frame, store) ? Test(box, clause.Guard, frame) : Verdict.Fails;
        store.IsTrying = false;
        store.Boundary = boundary;

        // Only bindings of older variables have been recorded.
        bool binds = store.Trail.Count > start;
        verdict = verdict == Verdict.Quiet && binds ? Verdict.Noisy : verdict;
        if (verdict == Verdict.Fails)
        {
            box.Awaited.RemoveRange(awaitedBefore, box.Awaited.Count - awaitedBefore);
            store.Trail.UndoTo(start);
        }
        else if (verdict > enough)
        {
            AwaitBoundVariables(box, start);
            store.Trail.UndoTo(start);
        }
        else if (binds)
        {
            store.Promote(start);
        }

        return verdict;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Cell?> FrameFor(Clause clause, ref Registers registers)
    {
        registers = default;
        return clause.Slots <= Registers.Count ? registers : new Cell?[clause.Slots].AsSpan();
    }

    private static void AwaitBoundVariables(Box box, int start)
    {
        Trail trail = box.Store.Trail;
        for (int place = start; place < trail.Count; place++)
        {
            Variable variable = trail.BoundAt(place)!;
            box.AwaitBinding(variable, variable.Value);
        }
    }

    private static Verdict Test(Box box, Call[] guard, Span<Cell?> frame)
    {
        Verdict verdict = Verdict.Quiet;
        foreach (Call test in guard)
        {
            bool? holds = test.TryAtOnce(frame, box.Store);
            if (holds is null && test.FirstUnknownOperand(frame) is { } unknown)
            {
                box.Awaited.Add(unknown);
            }
            else
            {
                holds ??= test.Procedure.BuiltIn!(Template.Build(test.Arguments, frame, box.Store), box);
            }

            if (holds == false)
            {
                return Verdict.Fails;
            }

            verdict = holds is null ? Verdict.Waits : verdict;
        }

        return verdict;
    }

    /// <summary>A frame on the call stack, where storing a cell costs the collector nothing.</summary>
    [InlineArray(Count)]
    private struct Registers
    {
        public const int Count = 16;

        private Cell? first;
    }
}
