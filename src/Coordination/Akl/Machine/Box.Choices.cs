namespace JoinGen.Coordination.Akl;

internal sealed partial class Box
{
    /// <summary>The outside variables on which the guards of the current goal depend.</summary>
    private readonly List<Variable> awaited = [];

    private Cell?[] slots = [];
    private int usedSlots;

    /// <summary>The arguments of the goal being reduced, if nothing else has them. A call in its body may take the array over.</summary>
    private Cell[]? spare;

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

    /// <summary>A frame is needed only until its clause's body has been stacked, so one serves all.</summary>
    private Span<Cell?> FrameFor(Clause clause)
    {
        if (slots.Length < clause.Slots)
        {
            slots = new Cell?[clause.Slots];
        }

        // All that the last clause used, or a larger frame would keep the start of a stream alive.
        slots.AsSpan(0, usedSlots).Clear();
        return slots.AsSpan(0, usedSlots = clause.Slots);
    }

    /// <summary>Replaces a goal by a clause's body, or suspends it. Returns false if it fails.</summary>
    private bool Reduce(Call call, Cell[] arguments, Clause[]? remaining, bool isForced)
    {
        Store.Tick();
        awaited.Clear();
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
        return procedure.Operator <= GuardOperator.QuietNondeterminate ? ChooseIfDeterminate(call, arguments, clauses, remaining) : ChooseByGuard(call, arguments, clauses, isForced);
    }

    /// <summary>A committed choice starts at a random clause, so that a merger starves neither input.</summary>
    private bool ChooseByGuard(Call call, Cell[] arguments, Clause[] clauses, bool isForced)
    {
        GuardOperator guardOperator = call.Procedure.Operator;
        int first = guardOperator == GuardOperator.Committed && clauses.Length > 1 ? Store.Random.Next(clauses.Length) : 0;
        bool waits = false, searches = false;
        for (int i = 0; i < clauses.Length && !(waits && guardOperator == GuardOperator.Conditional); i++)
        {
            Clause clause = clauses[first == 0 ? i : (first + i) % clauses.Length];
            Span<Cell?> frame = FrameFor(clause);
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
        for (int i = 0; i < clauses.Length; i++)
        {
            bool isSole = sole is null && i == clauses.Length - 1;
            Span<Cell?> frame = FrameFor(clauses[i]);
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
        Store.Tick();
        awaited.Clear();
        GuardOperator guardOperator = goal.Call.Procedure.Operator;
        Verdict solved = guardOperator == GuardOperator.Nondeterminate ? Verdict.Noisy : Verdict.Quiet;
        Span<Cell?> frame = FrameFor(clause);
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
            : new Box(Store, age, mark).RunGuard(clause.Guard, frame, guardOperator, isForced, awaited);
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
            bool? holds = test.TryAtOnce(frame, Store) ?? test.Procedure.BuiltIn!(Template.Build(test.Arguments, frame, Store), this, awaited);
            if (holds == false)
            {
                return Verdict.Fails;
            }

            verdict = holds is null ? Verdict.Waits : verdict;
        }

        return verdict;
    }

    /// <summary>Each alternative of a search in a guard counts as a clause of its own. Quiet here means only solved.</summary>
    private Verdict RunGuard(Call[] guard, Span<Cell?> frame, GuardOperator guardOperator, bool isForced, List<Variable> outside)
    {
        Verdict verdict = Verdict.Fails;
        for (hasFailed = !Enter(guard, frame); Run(isForced); Reject())
        {
            if (guardOperator <= GuardOperator.QuietNondeterminate)
            {
                bool mayBind = guardOperator == GuardOperator.Nondeterminate;
                return splits.Count > 0 && (mayBind || Store.IsQuiet(start, Age)) ? Verdict.Searches : IsSolved && splits.Count == 0 ? Verdict.Quiet : mayBind && LeftmostChoice() is not null ? Verdict.Searches : Verdict.Waits;
            }

            if (IsSolved && Store.IsQuiet(start, Age))
            {
                return Verdict.Quiet;
            }

            Store.CollectOutside(start, Age, outside);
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
        var box = new Box(Store, age, mark);
        Variable item = Store.NewVariable();
        box.Add(statement, [item, .. arguments.AsSpan(1)]);
        List<Cell> items = [];
        for (; box.Run(isForced) && box.IsSolved && Store.IsQuiet(mark, age); box.Reject())
        {
            items.Add(CopyOut(item, age));
        }

        bool canSplit = !box.HasFailed && box.LeftmostChoice() is not null;
        Store.CollectOutside(mark, age, awaited);
        Store.Undo(mark);
        (Store.Boundary, Store.Active) = (boundary, this);
        return box.HasFailed
            ? Store.Unify(arguments[0], Enumerable.Reverse(items).Aggregate((Cell)Constant.EmptyList, (rest, first) => new Structure(Term.ListName, [first, rest])))
            : Suspend(call, arguments, canSplit);
    }

    private Cell CopyOut(Cell item, long age)
    {
        Dictionary<Variable, Variable> copies = [];
        return Cell.Fold<Cell, Cell>(item, Cell.ArgumentsOf, (cell, arguments) => cell.Resolved() switch
        {
            Structure structure => new Structure(structure.Name, arguments),
            Variable local when local.Age >= age => copies.TryGetValue(local, out Variable? copy) ? copy : copies[local] = Store.NewVariable(),
            var same => same,
        });
    }

    /// <summary>Does the leading unifications and sums at once, and stacks the other goals with the leftmost on top.</summary>
    private bool Enter(Call[] goals, Span<Cell?> frame)
    {
        int done = 0;
        for (; done < goals.Length && goals[done].TryAtOnce(frame, Store) is bool holds; done++)
        {
            if (!holds)
            {
                return false;
            }
        }

        for (int i = goals.Length - 1; i >= done; i--)
        {
            Cell[]? reused = spare?.Length == goals[i].Arguments.Length ? spare : null;
            spare = reused is null ? spare : null;
            ready.Push((goals[i], Template.Build(goals[i].Arguments, frame, Store, reused)));
        }

        return true;
    }

    private bool Suspend(Call call, Cell[] arguments, bool canSplit, Clause[]? remaining = null)
    {
        Goal goal = Link(new Goal(this, call, arguments, cursor) { CanSplit = canSplit, Clauses = remaining });
        foreach (Variable variable in awaited)
        {
            Store.Suspend(goal, variable);
        }

        return true;
    }
}
