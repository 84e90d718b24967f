using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>
/// Goals that share a store: those of the query, of a deep guard or of a <c>bagof</c>. It does all the determinate work, and
/// only then splits its leftmost choice. This part has the order of the work; the others decide one goal.
/// </summary>
internal sealed partial class Box
{
    /// <summary>After this many reductions the goals take turns, so that an endless producer lets its consumer run.</summary>
    private const int Slice = 1024;

    /// <summary>The steps that a guard may take at first while other work waits. Then it is undone, and later given twice as many.</summary>
    private const int FirstPatience = 1 << 16;

    private readonly Stack<(Call Call, Cell[] Arguments)> ready = new();
    private readonly Queue<Goal> woken = new();
    private readonly Stack<(Goal Goal, Clause[] Clauses, int Next, int Mark, long Boundary)> splits = new();
    private readonly List<Port> ports = [];
    private readonly Goal end;
    private readonly int start;
    private readonly long firstStep;
    private readonly long deadline;
    private long patience = FirstPatience;
    private Goal cursor;
    private bool hasGivenWay;
    private bool hasFailed;
    private int turn = Slice;

    /// <param name="store">The run's store. The box becomes its active one.</param>
    /// <param name="age">Variables older than this are outside the box.</param>
    /// <param name="start">Where its changes begin on the trail.</param>
    /// <param name="deadline">The step at which it gives way to the work around it.</param>
    public Box(Store store, long age, int start, long deadline)
    {
        (firstStep, this.deadline) = (store.Steps, deadline);
        (Store, Age, this.start, store.Active, store.IsTrying) = (store, age, start, this, false);
        cursor = end = RuntimeHelpers.TryEnsureSufficientExecutionStack() ? new Goal(this, null!, [], null) : throw new AklException("Guards nest too deeply for the stack.", isLimit: true);
    }

    public Store Store { get; }

    public long Age { get; }

    public bool IsSolved => end.Next == end;

    public bool HasFailed => hasFailed;

    public IEnumerable<Goal> Waiting
    {
        get
        {
            for (Goal goal = end.Next; goal != end; goal = goal.Next)
            {
                yield return goal;
            }
        }
    }

    private long Deadline => Store.LastWrite > firstStep ? long.MaxValue : deadline;

    /// <summary>Whether the current goal continues a split and nothing else can move, so that trying its clauses first would only be done twice.</summary>
    private bool IsNextToSplit => splits.Count > 0 && ready.Count + woken.Count == 0 && LeftmostChoice() == cursor;

    public void Add(Procedure procedure, Cell[] arguments) => ready.Push((new Call(procedure, []), arguments));

    public Port OpenPort(Cell stream)
    {
        ports.Add(new Port(stream, Store.NewVariable().Age));
        return ports[^1];
    }

    public void Wake(Variable variable)
    {
        for (Suspension? suspension = variable.Suspensions; suspension is not null; suspension = suspension.Next)
        {
            if (suspension.Goal is { IsAwake: false } goal && goal.Box == this)
            {
                MarkAwake(goal);
                woken.Enqueue(goal);
            }
        }
    }

    /// <summary>Does determinate work for one slice. Returns false once none is left, or the box has failed.</summary>
    public bool Work()
    {
        while (!hasFailed)
        {
            if (--turn <= 0)
            {
                turn = Slice;
                while (ready.TryPop(out (Call Call, Cell[] Arguments) parked))
                {
                    woken.Enqueue(Link(new Goal(this, parked.Call, parked.Arguments, cursor) { IsAwake = true }));
                }

                return true;
            }

            if (ready.TryPop(out (Call Call, Cell[] Arguments) next))
            {
                hasFailed = !Follow(next.Call, next.Arguments);
                continue;
            }

            MoveTo(woken.TryDequeue(out Goal? goal) ? goal : end);
            if (goal is null)
            {
                return false;
            }

            hasFailed = !(goal.Clauses is null ? Follow(goal.Call, goal.Arguments) : Reduce(goal.Call, goal.Arguments, goal.Clauses, isForced: false));
        }

        return false;
    }

    /// <summary>Runs to the next state that has no step left, or until it gives way. Returns false if every alternative has failed.</summary>
    /// <param name="isForced">Whether all that is outside is stable, so that the box is too.</param>
    public bool Run(bool isForced)
    {
        while (true)
        {
            while (Work())
            {
                if (Store.Steps > Deadline)
                {
                    return hasGivenWay = true;
                }
            }

            if (hasFailed ? !Backtrack() : !Proceed(isForced))
            {
                return !hasFailed;
            }
        }
    }

    /// <summary>Gives up the current alternative, so that <see cref="Run"/> goes on to the next.</summary>
    public void Reject() => hasFailed = true;

    /// <summary>Opens the box of a guard or a <c>bagof</c>. It may take for ever only if nothing else could be done meanwhile.</summary>
    private Box OpenInner(long age, int mark, bool hasRivals) =>
        new(Store, age, mark, hasRivals || ready.Count + woken.Count > 0 ? Math.Min(Deadline, Store.Steps + patience) : Deadline);

    private Goal? LeftmostChoice()
    {
        Goal goal = end.Next;
        while (goal != end && !goal.CanSplit)
        {
            goal = goal.Next;
        }

        return goal == end ? null : goal;
    }

    private bool Proceed(bool isForced)
    {
        if (LeftmostChoice() is not { } goal)
        {
            return ports.Count > 0 && ClosePorts();
        }

        if (!isForced && splits.Count == 0 && !Store.IsQuiet(start, Age, orAwaited: true))
        {
            return false;
        }

        if (goal.Call.Collected is null && goal.Call.Procedure.Operator <= GuardOperator.QuietNondeterminate)
        {
            Store.Splits++;
            Split(goal, goal.Clauses ?? goal.Call.Procedure.ClausesFor(goal.Arguments), 0);
        }
        else
        {
            MarkAwake(goal);
            MoveTo(goal);
            hasFailed = !Reduce(goal.Call, goal.Arguments, null, isForced: true);
        }

        return true;
    }

    private void Split(Goal goal, Clause[] clauses, int next)
    {
        if (next + 1 < clauses.Length)
        {
            splits.Push((goal, clauses, next + 1, Store.Mark, Store.Boundary));
            Store.Boundary = Store.Clock;
        }

        MarkAwake(goal);
        MoveTo(goal);
        hasFailed = !TakeAlternative(goal, clauses[next]);
    }

    private bool Backtrack()
    {
        ready.Clear();
        woken.Clear();
        cursor = end;
        if (!splits.TryPop(out (Goal Goal, Clause[] Clauses, int Next, int Mark, long Boundary) split))
        {
            return false;
        }

        // Ports opened since the split are as young as the variables that it let be changed freely.
        while (ports.Count > 0 && ports[^1].Age >= Store.Boundary)
        {
            ports.RemoveAt(ports.Count - 1);
        }

        Store.Undo(split.Mark);
        Store.Boundary = split.Boundary;
        Split(split.Goal, split.Clauses, split.Next);
        return true;
    }

    /// <summary>Ends the stream of each port that no waiting goal can reach, since nothing more can be sent to it.</summary>
    private bool ClosePorts()
    {
        HashSet<Cell> reached = [];
        for (Stack<Cell> pending = new(Waiting.SelectMany(goal => goal.Arguments)); pending.TryPop(out Cell? cell);)
        {
            Array.ForEach(reached.Add(cell.Resolved()) ? Cell.ArgumentsOf(cell) : [], pending.Push);
        }

        Port[] unused = [.. ports.Where(port => port.Tail is not null && !reached.Contains(port))];
        foreach (Port port in unused)
        {
            hasFailed |= !Store.Unify(port.Tail!, Constant.EmptyList);
            Store.SetTail(port, null);
        }

        return unused.Length > 0;
    }

    /// <summary>The goals that the new one leaves waiting take its place in the ring.</summary>
    private void MoveTo(Goal goal)
    {
        if (cursor != end)
        {
            SetLinked(cursor, false);
        }

        cursor = goal;
    }

    private Goal Link(Goal goal)
    {
        SetLinked(goal, true);
        return goal;
    }

    private void SetLinked(Goal goal, bool isLinked)
    {
        goal.SetLinked(isLinked);
        if (splits.Count > 0)
        {
            Store.RecordLinking(goal, !isLinked);
        }
    }

    private void MarkAwake(Goal goal)
    {
        goal.IsAwake = true;
        if (splits.Count > 0)
        {
            Store.RecordWaking(goal);
        }
    }
}
