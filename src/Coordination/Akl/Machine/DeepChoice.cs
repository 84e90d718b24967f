using JoinGen.Coordination.Akl.Code;
using JoinGen.Coordination.Akl.Syntax;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>
/// One reduction of a <c>bagof</c>, or of a choice that has deep guards. Each guard runs in a box of its own. One that cannot
/// finish is paused, and goes on from there when its goal is woken.
/// </summary>
/// <remarks>A guard that has split counts as one clause for each of its alternatives, as in the definition of the language.</remarks>
internal sealed class DeepChoice(Box box, Call call, Cell[] arguments, bool isForced)
{
    private readonly Store store = box.Store;

    /// <summary>The alternatives that have not been looked at, the leftmost on top.</summary>
    private readonly Stack<Alternative> open = [];
    private readonly List<Alternative> standing = [];
    private readonly List<Cell> collected = [];
    private bool hasGivenWay;

    /// <summary>Set once a clause has been chosen: whether its body holds so far.</summary>
    private bool? outcome;

    private bool IsBag => call.Bag != BagKind.None;

    private bool IsNondeterminate => !IsBag && call.Procedure.IsNondeterminate;

    /// <summary>Whether an alternative may be taken while one to its left still stands.</summary>
    private bool IsUnordered => call.Bag == BagKind.Unordered || (!IsBag && call.Procedure.Operator == GuardOperator.Committed);

    /// <summary>Whether those that stand leave nothing for the alternatives to their right to decide.</summary>
    private bool IsBlocked => !IsUnordered && standing.Count >= (IsNondeterminate ? 2 : 1);

    private Splitting Splitting =>
        IsNondeterminate && standing.Count > 0 ? Splitting.Never
        : !isForced ? Splitting.IfStable
        : call.Bag == BagKind.Unordered ? Splitting.IfQuiet
        : Splitting.Always;

    /// <summary>Returns false if the goal fails.</summary>
    public bool Reduce(ReadOnlySpan<Alternative> alternatives)
    {
        box.Awaited.Clear();
        Reopen(alternatives);
        while (outcome is null && !IsBlocked && open.Count > 0)
        {
            AdvanceWithItsParts();
        }

        if (outcome is bool holds)
        {
            return holds;
        }

        standing.AddRange(open);
        if (IsNondeterminate && standing is [var sole] && IsSolved(sole))
        {
            // The alternatives to its right have failed since it was looked at.
            return new DeepChoice(box, call, arguments, isForced: false).Reduce([sole]);
        }

        return IsBag ? HandOutItems() : standing.Count > 0 && Suspend(arguments);
    }

    /// <summary>It may say too far out, which only makes a box wait with its split until nothing else can move.</summary>
    private static int AwaitedDepthOf(Alternative alternative) => alternative.Box is { FarWaiters: > 0 } ? 0 : int.MaxValue;

    private void Reopen(ReadOnlySpan<Alternative> alternatives)
    {
        for (int i = alternatives.Length - 1; i >= 0; i--)
        {
            open.Push(alternatives[i]);
        }
    }

    private bool IsSolved(Alternative alternative) => alternative.Verdict <= call.Procedure.EnoughToCommit(isUnrivalled: true);

    /// <summary>The worst verdict with which the alternative being looked at is chosen.</summary>
    private Verdict Enough(bool hasSplits)
    {
        bool isSole = standing.Count == 0 && open.Count == 0 && !hasSplits;
        return IsNondeterminate && !isSole ? Verdict.Fails : call.Procedure.EnoughToCommit(isUnrivalled: isSole || isForced);
    }

    /// <summary>The parts that a guard falls into share its deadline, or an endless search would never give way.</summary>
    private void AdvanceWithItsParts()
    {
        bool isAwaitedList = IsBag && arguments[0].Resolved() is not Variable { Suspensions: null };
        long deadline = box.Turn!.InnerDeadline(hasRivals: IsUnordered || isAwaitedList);
        int others = open.Count - 1;
        bool mayGoOn = Advance(open.Pop(), deadline);
        while (outcome is null && !IsBlocked && open.Count > others)
        {
            if (mayGoOn)
            {
                mayGoOn = Advance(open.Pop(), deadline);
            }
            else
            {
                standing.Add(open.Pop());
            }
        }
    }

    /// <summary>Takes an alternative as far as it goes. Returns false if it has given way.</summary>
    private bool Advance(Alternative alternative, long deadline)
    {
        if (!IsBag && alternative.Clause.IsFlat)
        {
            TryFlat(alternative);
            return true;
        }

        if (alternative is { Verdict: Verdict.Waits, Box.Roused: null, Told: [] })
        {
            standing.Add(alternative);
            return true;
        }

        var turn = new Turn(alternative.Box ?? new Box(store, box), deadline);
        Cell?[] frame = alternative.Box is null ? Start(turn, alternative.Clause) : Resume(turn, alternative);
        Verdict verdict = Run(turn);
        while (IsBag && verdict == Verdict.Quiet)
        {
            collected.Add(new Copier(store).CopyOut(turn, frame[0]!));
            turn.Reject();
            verdict = Run(turn);
        }

        Conclude(turn, alternative with { Verdict = verdict, Frame = frame });
        hasGivenWay |= verdict == Verdict.Unfinished;
        return verdict != Verdict.Unfinished;
    }

    private void TryFlat(Alternative alternative)
    {
        var frame = new Cell?[alternative.Clause.Slots];
        Verdict enough = Enough(hasSplits: false);
        Verdict verdict = FlatChoice.Try(box, alternative.Clause, arguments, frame, enough);
        if (verdict > enough)
        {
            standing.Add(alternative with { Verdict = verdict });
        }
        else if (verdict != Verdict.Fails)
        {
            outcome = Reducer.Enter(box, alternative.Clause.Body, frame);
        }
    }

    private Cell?[] Start(Turn turn, Clause clause)
    {
        var frame = new Cell?[clause.Slots];
        Cell[] given = IsBag ? [store.NewVariable(), .. arguments.AsSpan(1)] : arguments;
        if (!Template.Match(clause.Head, given, frame, store) || !Reducer.Enter(turn.Box, IsBag ? clause.Body : clause.Guard, frame))
        {
            turn.Reject();
        }

        return IsBag ? [given[0]] : frame;
    }

    private Cell?[] Resume(Turn turn, Alternative alternative)
    {
        turn.Box.Ports = alternative.Ports;
        if (!Array.TrueForAll(alternative.Told, equation => store.Unify(equation.Left, equation.Right)))
        {
            turn.Reject();
        }

        return alternative.Frame;
    }

    private Verdict Run(Turn turn)
    {
        if (!turn.Run(Splitting))
        {
            return Verdict.Fails;
        }

        if (turn.HasGivenWay)
        {
            return Verdict.Unfinished;
        }

        if (turn.Box.IsSolved)
        {
            return turn.IsQuiet ? Verdict.Quiet : Verdict.Noisy;
        }

        // An unordered bag splits nothing that binds an outside variable: on an open stream, that search would have no end.
        bool canSplit = turn.Box.LeftmostChoice() is not null && (call.Bag != BagKind.Unordered || turn.IsQuiet);
        return canSplit ? Verdict.Searches : Verdict.Waits;
    }

    private void Conclude(Turn turn, Alternative reached)
    {
        if (reached.Verdict == Verdict.Fails)
        {
            turn.Abandon();
        }
        else if (!IsBag && reached.Verdict <= Enough(turn.HasSplits))
        {
            turn.Commit();

            // The body fills the frame further, and backtracking may come to this alternative again.
            outcome = Reducer.Enter(box, reached.Clause.Body, reached.Frame.ToArray());
        }
        else if (turn.HasSplits)
        {
            Reopen(Separate(turn, reached));
        }
        else
        {
            Alternative paused = Pause(turn, reached);
            standing.Add(paused);
            Array.ForEach(paused.Told, equation => box.AwaitBinding((Variable)equation.Left, equation.Right));
        }
    }

    /// <summary>
    /// The trail cannot hold the splits of a paused box. So each of their alternatives but the last gets a copy of the box.
    /// </summary>
    private Alternative[] Separate(Turn turn, Alternative reached)
    {
        List<Alternative> parts = [];
        while (turn.HasSplits)
        {
            turn.Box.SetWorkAside();
            parts.Add(new Copier(store).Copy(turn, reached));
            turn.SkipToNextAlternative();
        }

        return [.. parts, Pause(turn, reached with { Verdict = Verdict.Unfinished })];
    }

    private static Alternative Pause(Turn turn, Alternative reached) =>
        reached with { Box = turn.Box, Ports = turn.Box.Ports, Told = turn.Pause() };

    /// <summary>Puts what has been collected on the list. The goal waits first, since that may wake its own alternatives.</summary>
    private bool HandOutItems()
    {
        Cell rest = standing.Count == 0 ? Constant.EmptyList : collected.Count == 0 ? arguments[0] : store.NewVariable();
        if (standing.Count > 0)
        {
            Suspend([rest, .. arguments.AsSpan(1)]);
        }

        return store.Unify(arguments[0], Enumerable.Reverse(collected).Aggregate(rest, (list, item) => new Pair(item, list)));
    }

    private bool Suspend(Cell[] waitingArguments)
    {
        bool CanGoOnIfForced(Alternative alternative) => alternative.Verdict == Verdict.Searches || (!IsBag && IsSolved(alternative));
        var goal = new Goal(box, call, waitingArguments)
        {
            Alternatives = [.. standing],
            CanSplit = !hasGivenWay && (IsUnordered ? standing.Exists(CanGoOnIfForced) : CanGoOnIfForced(standing[0])),
            AwaitedDepth = Math.Min(box.AwaitedDepth(), standing.Min(AwaitedDepthOf)),
        };
        standing.ForEach(alternative => alternative.Box?.SetOwner(goal));
        if (!hasGivenWay)
        {
            return box.Suspend(goal);
        }

        box.Turn!.Patience *= 2;
        box.Queue(goal);
        box.EndSlice();
        return true;
    }
}
