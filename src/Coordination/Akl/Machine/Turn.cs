using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Code;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>When a box may split its leftmost choice. It is stable when nothing outside it could give it a determinate step.</summary>
internal enum Splitting
{
    Never,
    IfStable,

    /// <summary>All that is outside has come to rest, so it is stable unless it binds an outside variable.</summary>
    IfQuiet,
    Always,
}

/// <summary>
/// A box while it runs. It does all the determinate work, and only then splits the leftmost choice, whose alternatives it tries
/// one after another. The turn of a guard ends with <see cref="Abandon"/>, <see cref="Commit"/> or <see cref="Pause"/>.
/// </summary>
internal sealed class Turn
{
    /// <summary>The steps that a guard may take at first while other work waits. Each time that one gives way, they double.</summary>
    private const int FirstPatience = 1 << 16;

    private readonly Stack<OpenSplit> splits = new();
    private readonly Store store;
    private readonly long outerBoundary;
    private readonly long deadline;

    /// <summary>Where its changes begin on the trail.</summary>
    private readonly int start;

    /// <summary>The trail binds no outside variable from <see cref="start"/> up to here.</summary>
    private int quietUpTo;

    /// <param name="box">It becomes the active one.</param>
    /// <param name="deadline">The step at which it gives way to the work around it.</param>
    public Turn(Box box, long deadline)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new AklException("Guards nest too deeply for the stack.", isLimit: true);
        }

        Box = box;
        store = box.Store;
        this.deadline = deadline;
        quietUpTo = start = store.Trail.Count;
        outerBoundary = store.Boundary;
        OutsideEpoch = store.NextEpoch();
        store.Boundary = store.NextEpoch();
        box.Scope.Open(store.Epoch);
        box.Turn = this;
        store.Active = box;
        if (box.Roused is not null)
        {
            box.TakeWorkUp();
        }
    }

    public Box Box { get; }

    /// <summary>An epoch of the box around, for the variables that a <c>bagof</c> hands out.</summary>
    public long OutsideEpoch { get; }

    public bool HasSplits => splits.Count > 0;

    /// <summary>Whether the current alternative has failed.</summary>
    public bool HasFailed { get; private set; }

    public bool HasGivenWay { get; private set; }

    public long Patience { get; set; } = FirstPatience;

    /// <summary>Whether it binds no outside variable.</summary>
    public bool IsQuiet
    {
        get
        {
            Trail trail = store.Trail;
            while (quietUpTo < trail.Count && !BindsOutside(quietUpTo))
            {
                quietUpTo++;
            }

            return quietUpTo == trail.Count;
        }
    }

    /// <summary>Whether the goal being reduced continues a split and nothing else can move, so that it will be split next.</summary>
    public bool IsAboutToSplit => HasSplits && !Box.HasOtherWork && Box.IsAtLeftmostChoice && IsStable;

    private bool IsStable => Box.Depth == 0 || (Box.OutsideWaiters == 0 && IsQuiet);

    /// <summary>The deadline of a box within. It may take for ever only if nothing else could be done meanwhile.</summary>
    public long InnerDeadline(bool hasRivals) =>
        hasRivals || Box.HasOtherWork ? Math.Min(deadline, store.Surroundings.Steps + Patience) : deadline;

    /// <summary>Does determinate work for one slice. Returns false once none is left, or the alternative has failed.</summary>
    public bool Work()
    {
        Progress progress = HasFailed ? Progress.Fails : Box.Work();
        HasFailed = progress == Progress.Fails;
        return progress == Progress.GoesOn;
    }

    /// <summary>
    /// Runs to the next state that has no step left, or until it gives way. Returns false if every alternative has failed.
    /// </summary>
    public bool Run(Splitting splitting)
    {
        while (true)
        {
            while (Work())
            {
                if (store.Surroundings.Steps > deadline)
                {
                    HasGivenWay = true;
                    return true;
                }
            }

            if (HasFailed ? !Backtrack() : !Proceed(splitting))
            {
                return !HasFailed;
            }
        }
    }

    /// <summary>Gives up the current alternative, so that <see cref="Run"/> goes on to the next.</summary>
    public void Reject() => HasFailed = true;

    /// <summary>Takes back all that the turn has done.</summary>
    public void Abandon()
    {
        Box.DropWork();
        store.Trail.UndoTo(start);
        Leave();
    }

    /// <summary>Makes the current alternative, which is solved, part of the box around, and drops the others.</summary>
    public void Commit()
    {
        Leave();
        store.Promote(start);
    }

    /// <summary>
    /// Ends the turn and keeps its work. The bindings of outside variables are taken back, and returned to be made again.
    /// </summary>
    public Equation[] Pause()
    {
        Box.SetWorkAside();
        Equation[] told = OutsideBindings();
        for (int place = quietUpTo; place < store.Trail.Count; place++)
        {
            if (BindsOutside(place))
            {
                store.Trail.UndoAt(place);
            }
        }

        Leave();
        Box.HasBeenPaused = true;
        store.Prune(start);
        return told;
    }

    public Equation[] OutsideBindings() => IsQuiet ? [] :
    [
        .. from place in Enumerable.Range(quietUpTo, store.Trail.Count - quietUpTo)
           where BindsOutside(place)
           let variable = store.Trail.BoundAt(place)!
           select new Equation(variable, variable.Value!),
    ];

    /// <summary>Goes back to the latest split, and leaves its goal awake with the alternatives that have not been tried.</summary>
    public void SkipToNextAlternative()
    {
        OpenSplit split = Unwind();
        Goal goal = split.Goal;
        Box.Select(goal);
        Box.Queue(
            new Goal(Box, goal.Call, goal.Arguments) { Clauses = split.Clauses?[split.Next..], Alternatives = goal.Alternatives?[1..] });
    }

    private bool BindsOutside(int place) => store.Trail.BoundAt(place) is { } variable && !Box.Scope.Contains(variable.Epoch);

    private void Leave()
    {
        store.OpenSplits -= splits.Count;
        store.Boundary = outerBoundary;
        store.Active = Box.Parent!;
        Box.Scope.Close(store.NextEpoch());
        Box.Turn = null;
    }

    /// <summary>Takes the step that comes when no determinate one is left. Returns false if there is none.</summary>
    private bool Proceed(Splitting splitting)
    {
        if (Box.LeftmostChoice() is not { } goal)
        {
            return !Box.Ports.IsEmpty && ClosePorts();
        }

        bool mayGoOn = splitting switch
        {
            Splitting.IfStable => IsStable,
            Splitting.IfQuiet => IsQuiet,
            _ => splitting == Splitting.Always,
        };
        if (!mayGoOn)
        {
            return false;
        }

        Procedure procedure = goal.Call.Procedure;
        bool isSplitInside = goal.Alternatives is [{ Verdict: Verdict.Searches }, ..];
        if (goal.Call.Bag == BagKind.None && procedure.IsNondeterminate && !isSplitInside)
        {
            store.Surroundings.Splits++;
            Split(goal, goal.Alternatives is null ? goal.Clauses ?? procedure.ClausesFor(goal.Arguments) : null, next: 0);
        }
        else
        {
            Box.Select(goal);
            HasFailed = !Reducer.Resume(Box, goal, isForced: true);
        }

        return true;
    }

    /// <summary>Takes one of the clauses or, if there are none, the first of the goal's alternatives.</summary>
    private void Split(Goal goal, Clause[]? clauses, int next)
    {
        if (next + 1 < (clauses?.Length ?? goal.Alternatives!.Length))
        {
            splits.Push(new OpenSplit(goal, clauses, next + 1, store.Trail.Count, store.Boundary, Box.Ports));
            store.OpenSplits++;
            store.Boundary = store.NextEpoch();
        }

        Box.Select(goal);
        HasFailed = clauses is null
            ? !new DeepChoice(Box, goal.Call, goal.Arguments, isForced: false).Reduce([goal.Alternatives![0]])
            : !FlatChoice.Take(Box, goal, clauses[next]);
    }

    private bool Backtrack()
    {
        if (!splits.TryPeek(out OpenSplit latest))
        {
            return false;
        }

        if (latest.Clauses is null)
        {
            SkipToNextAlternative();
        }
        else
        {
            Unwind();
            Split(latest.Goal, latest.Clauses, latest.Next);
        }

        return true;
    }

    private OpenSplit Unwind()
    {
        OpenSplit split = splits.Pop();
        store.OpenSplits--;
        store.Trail.UndoTo(split.TrailCount);
        store.Boundary = split.Boundary;
        quietUpTo = Math.Min(quietUpTo, split.TrailCount);
        Box.DropWork();
        Box.Ports = split.Ports;
        HasFailed = false;
        return split;
    }

    /// <summary>Ends the stream of each port that no waiting goal can reach, since nothing more can be sent to it.</summary>
    private bool ClosePorts()
    {
        HashSet<Cell> reached = [];
        Stack<Cell> unread = new(Box.Waiting.SelectMany(goal => goal.Arguments));
        while (unread.TryPop(out Cell? cell))
        {
            Array.ForEach(reached.Add(cell.Resolved()) ? Cell.ArgumentsOf(cell) : [], unread.Push);
        }

        Port[] unused = [.. Box.Ports.Where(port => !reached.Contains(port)).Reverse()];
        Box.Ports = ImmutableStack.CreateRange(Box.Ports.Where(reached.Contains).Reverse());
        foreach (Port port in unused)
        {
            HasFailed |= !store.Unify(port.Tail!, Constant.EmptyList);
            store.SetTail(port, null);
        }

        return unused.Length > 0;
    }

    /// <summary>A split that has an alternative left, and the state to go back to.</summary>
    private readonly record struct OpenSplit(
        Goal Goal,
        Clause[]? Clauses,
        int Next,
        int TrailCount,
        long Boundary,
        ImmutableStack<Port> Ports);
}
