using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

internal sealed partial class Box
{
    /// <summary>The outside variables on which the guards of the current goal depend.</summary>
    private readonly List<Variable> awaited = [];

    /// <summary>Whether a guard of the current goal gave way, so that the goal must have another turn.</summary>
    private bool isUnfinished;

    /// <summary>How a guard stands.</summary>
    private enum Verdict
    {
        Fails,
        Quiet,

        /// <summary>Solved, but it binds an outside variable.</summary>
        Noisy,
        Waits,

        /// <summary>Only a split inside it can decide it.</summary>
        Searches,
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Cell?> FrameFor(Clause clause, ref Registers locals)
    {
        locals = default;
        return clause.Slots <= Registers.Count ? locals : new Cell?[clause.Slots].AsSpan();
    }

    private void BeginStep()
    {
        Store.Tick();
        awaited.Clear();
        isUnfinished = false;
    }

    /// <summary>Replaces a goal by a clause's body, or suspends it. Returns false if it fails.</summary>
    private bool Reduce(Call call, Cell[] arguments, Clause[]? remaining, bool isForced)
    {
        BeginStep();
        Procedure procedure = call.Procedure;
        if (procedure.BuiltIn is { } builtIn)
        {
            return builtIn(arguments, this, awaited) ?? Suspend(call, arguments, canSplit: false);
        }

        if (call.Collected is { } statement)
        {
            return Collect(call, statement, arguments, isForced);
        }

        Clause[] clauses = remaining ?? procedure.ClausesFor(arguments);
        if (clauses.Length > 1 && procedure.HasOnlyHeads && IsNextToSplit)
        {
            return Suspend(call, arguments, canSplit: true, clauses);
        }

        return procedure.Operator <= GuardOperator.QuietNondeterminate ? ChooseIfDeterminate(call, arguments, clauses, remaining) : ChooseByGuard(call, arguments, clauses, isForced);
    }

    /// <summary>Given a seed, a committed choice starts at a random clause, so that a merger starves neither input.</summary>
    private bool ChooseByGuard(Call call, Cell[] arguments, Clause[] clauses, bool isForced)
    {
        GuardOperator guardOperator = call.Procedure.Operator;
        int first = guardOperator == GuardOperator.Committed && clauses.Length > 1 ? Store.Random?.Next(clauses.Length) ?? 0 : 0;
        bool waits = false, searches = false;
        Registers locals = default;
        for (int i = 0; i < clauses.Length && !(waits && guardOperator == GuardOperator.Conditional); i++)
        {
            Clause clause = clauses[first == 0 ? i : (first + i) % clauses.Length];
            Span<Cell?> frame = FrameFor(clause, ref locals);
            Verdict verdict = Try(clause, arguments, frame, guardOperator, promotesUpTo: Verdict.Quiet, isForced);
            if (verdict == Verdict.Quiet)
            {
                return Enter(clause.Body, frame);
            }

            (waits, searches) = (waits || verdict != Verdict.Fails, searches || verdict == Verdict.Searches);
        }

        return waits && Suspend(call, arguments, searches);
    }

    private bool ChooseIfDeterminate(Call call, Cell[] arguments, Clause[] clauses, Clause[]? remaining)
    {
        GuardOperator guardOperator = call.Procedure.Operator;
        Verdict solved = guardOperator == GuardOperator.Nondeterminate ? Verdict.Noisy : Verdict.Quiet, leftmost = Verdict.Fails;
        Clause? sole = null;
        Registers locals = default;
        for (int i = 0; i < clauses.Length; i++)
        {
            bool isSole = sole is null && i == clauses.Length - 1;
            Span<Cell?> frame = FrameFor(clauses[i], ref locals);
            Verdict verdict = Try(clauses[i], arguments, frame, guardOperator, isSole ? solved : Verdict.Fails, isForced: false);
            if (verdict == Verdict.Fails)
            {
                continue;
            }

            if (isSole && verdict <= solved)
            {
                return Enter(clauses[i].Body, frame);
            }

            // While two clauses stand, the later ones decide nothing.
            if (sole is not null)
            {
                return Suspend(call, arguments, leftmost <= solved || leftmost == Verdict.Searches, remaining);
            }

            (sole, leftmost) = (clauses[i], verdict);
        }

        return sole is not null && (leftmost <= solved ? ChooseIfDeterminate(call, arguments, [sole], remaining) : Suspend(call, arguments, leftmost == Verdict.Searches, remaining));
    }

    /// <summary>Goes on with one clause of a split. A guard that needs a search of its own is searched along with the body.</summary>
    private bool TakeAlternative(Goal goal, Clause clause)
    {
        BeginStep();
        GuardOperator guardOperator = goal.Call.Procedure.Operator;
        Verdict solved = guardOperator == GuardOperator.Nondeterminate ? Verdict.Noisy : Verdict.Quiet;
        Registers locals = default;
        Span<Cell?> frame = FrameFor(clause, ref locals);
        switch (Try(clause, goal.Arguments, frame, guardOperator, solved, isForced: false))
        {
            case Verdict.Fails:
                return false;
            case Verdict.Searches:
                frame.Clear();
                return Template.Match(clause.Head, goal.Arguments, frame, Store) && Enter([.. clause.Guard, .. clause.Body], frame);
            case var verdict:
                return verdict <= solved ? Enter(clause.Body, frame) : Suspend(goal.Call, goal.Arguments, canSplit: false, [clause]);
        }
    }

    /// <summary>Runs a head and a guard in a local store, which becomes this box's if the verdict is good enough, and is otherwise undone.</summary>
    private Verdict Try(Clause clause, Cell[] arguments, Span<Cell?> frame, GuardOperator guardOperator, Verdict promotesUpTo, bool isForced)
    {
        (int mark, long age, long boundary, int known) = (Store.Mark, Store.Clock, Store.Boundary, awaited.Count);
        (Store.Boundary, Store.IsTrying) = (age, true);
        Verdict verdict = !Template.Match(clause.Head, arguments, frame, Store) ? Verdict.Fails
            : clause.Guard.Length == 0 ? Verdict.Quiet
            : clause.IsFlat ? Test(clause.Guard, frame)
            : OpenInner(age, mark, hasRivals: guardOperator == GuardOperator.Committed).RunGuard(clause.Guard, frame, guardOperator, isForced, this);
        verdict = verdict == Verdict.Quiet && Store.Mark > mark && !Store.IsQuiet(mark, age) ? Verdict.Noisy : verdict;
        (Store.Boundary, Store.IsTrying) = (boundary, false);
        if (Store.Active != this)
        {
            Store.Active = this;
        }

        if (verdict == Verdict.Fails)
        {
            awaited.RemoveRange(known, awaited.Count - known);
        }
        else if (verdict > promotesUpTo)
        {
            Store.CollectOutside(mark, age, awaited);
        }
        else
        {
            if (Store.Mark > mark)
            {
                Store.Promote(mark);
            }

            return verdict;
        }

        Store.Undo(mark);
        return verdict;
    }

    private Verdict Test(Call[] guard, Span<Cell?> frame)
    {
        Verdict verdict = Verdict.Quiet;
        foreach (Call test in guard)
        {
            bool? holds = test.TryAtOnce(frame, Store);
            if (holds is null && test.FirstUnknownOperand(frame) is { } unknown)
            {
                awaited.Add(unknown);
            }
            else
            {
                holds ??= test.Procedure.BuiltIn!(Template.Build(test.Arguments, frame, Store), this, awaited);
            }

            if (holds == false)
            {
                return Verdict.Fails;
            }

            verdict = holds is null ? Verdict.Waits : verdict;
        }

        return verdict;
    }

    /// <summary>Each alternative of a search in a guard counts as a clause of its own. Quiet here means only solved.</summary>
    private Verdict RunGuard(Call[] guard, Span<Cell?> frame, GuardOperator guardOperator, bool isForced, Box outer)
    {
        Verdict verdict = Verdict.Fails;
        for (hasFailed = !Enter(guard, frame); Run(isForced); Reject())
        {
            if (hasGivenWay)
            {
                outer.isUnfinished = true;
                return Verdict.Waits;
            }

            if (guardOperator == GuardOperator.Nondeterminate)
            {
                return splits.Count > 0 || LeftmostChoice() is not null ? Verdict.Searches : IsSolved ? Verdict.Quiet : Verdict.Waits;
            }

            if (guardOperator == GuardOperator.QuietNondeterminate)
            {
                // The search is then repeated along with the body, where nothing would stop a noisy alternative.
                bool isQuiet = IsSolved && Store.IsQuiet(start, Age);
                if (!isQuiet || (splits.Count == 0 && verdict == Verdict.Fails))
                {
                    return isQuiet ? Verdict.Quiet : Verdict.Waits;
                }

                verdict = Verdict.Searches;
                continue;
            }

            if (IsSolved && Store.IsQuiet(start, Age))
            {
                return Verdict.Quiet;
            }

            Store.CollectOutside(start, Age, outer.awaited);
            verdict = LeftmostChoice() is null ? Verdict.Waits : Verdict.Searches;
            if (guardOperator == GuardOperator.Conditional)
            {
                break;
            }
        }

        return verdict;
    }

    /// <summary>A <c>bagof</c>. It waits unless every alternative is solved and quiet.</summary>
    private bool Collect(Call call, Procedure statement, Cell[] arguments, bool isForced)
    {
        (int mark, long age, long boundary) = (Store.Mark, Store.Clock, Store.Boundary);
        Store.Boundary = age;
        Box box = OpenInner(age, mark, hasRivals: false);
        Variable item = Store.NewVariable();
        box.Add(statement, [item, .. arguments.AsSpan(1)]);
        List<Cell> items = [];
        for (; box.Run(isForced) && !box.hasGivenWay && box.IsSolved && Store.IsQuiet(mark, age); box.Reject())
        {
            items.Add(CopyOut(item, age));
        }

        bool canSplit = !box.HasFailed && box.LeftmostChoice() is not null;
        Store.CollectOutside(mark, age, awaited);
        Store.Undo(mark);
        (Store.Boundary, Store.Active, isUnfinished) = (boundary, this, box.hasGivenWay);
        return box.HasFailed
            ? Store.Unify(arguments[0], Enumerable.Reverse(items).Aggregate((Cell)Constant.EmptyList, (rest, first) => new Pair(first, rest)))
            : Suspend(call, arguments, canSplit);
    }

    private Cell CopyOut(Cell item, long age)
    {
        Dictionary<Variable, Variable> copies = [];
        return Cell.Fold<Cell, Cell>(item, Cell.ArgumentsOf, (cell, arguments) => cell.Resolved() switch
        {
            Compound compound => Compound.Of(compound.Name, arguments),
            Variable local when local.Age >= age => copies.TryGetValue(local, out Variable? copy) ? copy : copies[local] = Store.NewVariable(),
            var same => same,
        });
    }

    /// <summary>Does the leading unifications and sums at once, and stacks the other goals with the leftmost on top.</summary>
    private bool Enter(Call[] goals, Span<Cell?> frame)
    {
        if (!DoLeading(goals, frame, out int done))
        {
            return false;
        }

        StackFrom(done, goals, frame);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool DoLeading(Call[] goals, Span<Cell?> frame, out int done)
    {
        for (done = 0; done < goals.Length && goals[done].TryAtOnce(frame, Store) is bool holds; done++)
        {
            if (!holds)
            {
                return false;
            }
        }

        return true;
    }

    private void StackFrom(int first, Call[] goals, Span<Cell?> frame)
    {
        for (int i = goals.Length - 1; i >= first; i--)
        {
            ready.Push((goals[i], Template.Build(goals[i].Arguments, frame, Store)));
        }
    }

    private bool Suspend(Call call, Cell[] arguments, bool canSplit, Clause[]? remaining = null)
    {
        Goal goal = Link(new Goal(this, call, arguments, cursor) { CanSplit = canSplit, Clauses = remaining, IsAwake = isUnfinished });
        if (isUnfinished)
        {
            (patience, turn) = (patience * 2, 0);
            woken.Enqueue(goal);
            return true;
        }

        foreach (Variable variable in awaited)
        {
            Store.Suspend(goal, variable);
        }

        return true;
    }
}
