using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using JoinGen.Coordination.Akl.Code;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>
/// Goals that share their variables: those of the query, of a deep guard or of a <c>bagof</c>. It keeps them in order, and
/// does their determinate work. A <see cref="Turn"/> runs it, and does the splits.
/// </summary>
internal sealed class Box
{
    /// <summary>After this many reductions the goals take turns, so that an endless producer lets its consumer run.</summary>
    private const int Slice = 1024;

    private readonly Stack<(Call Call, Cell[] Arguments)> ready = new();
    private readonly Queue<Goal> woken = new();

    /// <summary>The ring's own link, before the first goal and after the last.</summary>
    private readonly Goal end;

    /// <summary>The goal that is being reduced. The goals that it leaves waiting take its place in the ring.</summary>
    private Goal cursor;
    private int sliceLeft = Slice;

    /// <summary>
    /// For so many slices, the leftmost goal keeps its turn. Programs for AGENTS count on that order, as when they print a result.
    /// </summary>
    private long depthFirstSlices;
    private int choices;

    public Box(Store store, Box? parent)
    {
        Store = store;
        Parent = parent;
        depthFirstSlices = store.Surroundings.DepthFirstSteps / Slice;
        Depth = parent is null ? 0 : parent.Depth + 1;
        cursor = end = new Goal(this, null!, []);
    }

    public Store Store { get; }

    public Box? Parent { get; }

    /// <summary>How many boxes are around it.</summary>
    public int Depth { get; }

    public Scope Scope { get; } = new();

    /// <summary>Null while it is paused.</summary>
    public Turn? Turn { get; set; }

    /// <summary>While it is paused: the goal of its parent whose alternative it is. Changed only along the trail.</summary>
    public Goal? Owner { get; set; }

    /// <summary>While it is paused: the goals that are to run in its next turn, the latest first. Changed only along the trail.</summary>
    public GoalList? Roused { get; set; }

    /// <summary>Whether it has had a turn before, and so may be older than a split around it.</summary>
    public bool HasBeenPaused { get; set; }

    public ImmutableStack<Port> Ports { get; set; } = [];

    /// <summary>How many of its goals wait for a variable of a box around it.</summary>
    public int OutsideWaiters { get; private set; }

    /// <summary>How many of those wait for a variable from beyond its parent.</summary>
    public int FarWaiters { get; private set; }

    /// <summary>The variables that the goal being reduced will wait for, if it must.</summary>
    public List<Variable> Awaited { get; } = [];

    public bool IsSolved => end.Next == end;

    public bool HasOtherWork => ready.Count + woken.Count > 0;

    public bool IsAtLeftmostChoice => cursor != end && LeftmostChoice() == cursor;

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

    /// <summary>Whether backtracking may come to take back a change to its goals.</summary>
    private bool IsUndoable => Store.OpenSplits > 0 && (HasBeenPaused || Turn is { HasSplits: true });

    /// <summary>Stacks a goal, which is the next to be reduced.</summary>
    public void Push(Call call, Cell[] arguments) => ready.Push((call, arguments));

    /// <summary>Counts a step. Returns false at the end of the slice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTakeStep()
    {
        Store.Surroundings.CountStep();
        return --sliceLeft > 0;
    }

    /// <summary>Does determinate work, for at most one slice.</summary>
    public Progress Work()
    {
        while (TryTakeStep())
        {
            bool holds;
            if (ready.TryPop(out (Call Call, Cell[] Arguments) next))
            {
                holds = Reducer.Reduce(this, next.Call, next.Arguments);
            }
            else if (woken.TryDequeue(out Goal? goal))
            {
                MoveTo(goal);
                holds = Reducer.Resume(this, goal, isForced: false);
            }
            else
            {
                MoveTo(end);
                return Progress.Rests;
            }

            if (!holds)
            {
                return Progress.Fails;
            }
        }

        sliceLeft = Slice;
        if (--depthFirstSlices < 0)
        {
            QueueReadyGoals();
        }

        return Progress.GoesOn;
    }

    public Goal? LeftmostChoice()
    {
        if (choices == 0)
        {
            return null;
        }

        Goal goal = end.Next;
        while (!goal.CanSplit)
        {
            goal = goal.Next;
        }

        return goal;
    }

    /// <summary>Notes that a goal has joined the ring, or left it. With these counts, a turn need not look at every goal.</summary>
    public void Count(Goal goal, int change)
    {
        choices += goal.CanSplit ? change : 0;
        OutsideWaiters += goal.AwaitedDepth < Depth ? change : 0;
        FarWaiters += goal.AwaitedDepth < Depth - 1 ? change : 0;
    }

    /// <summary>The depth of the box, this one or one around it, that a variable belongs to.</summary>
    public int DepthOf(Variable variable)
    {
        Box box = this;
        while (box.Parent is not null && !box.Scope.Contains(variable.Epoch))
        {
            box = box.Parent;
        }

        return box.Depth;
    }

    /// <summary>Lets the goal being reduced wait for <see cref="Awaited"/>. It returns true, since the goal has not failed.</summary>
    public bool Suspend(Call call, Cell[] arguments, bool canSplit, Clause[]? remaining = null) =>
        Suspend(new Goal(this, call, arguments) { CanSplit = canSplit, Clauses = remaining, AwaitedDepth = AwaitedDepth() });

    /// <inheritdoc cref="Suspend(Call, Cell[], bool, Clause[])"/>
    public bool Suspend(Goal goal)
    {
        Link(goal);
        foreach (Variable variable in Awaited)
        {
            Store.Suspend(goal, variable);
        }

        return true;
    }

    /// <summary>Awaits a variable that a guard has bound. If its value is a variable, binding that one may decide the guard too.</summary>
    public void AwaitBinding(Variable variable, Cell? value)
    {
        Awaited.Add(variable);
        if (value is Variable alias)
        {
            Awaited.Add(alias);
        }
    }

    public int AwaitedDepth()
    {
        int depth = int.MaxValue;
        for (int i = 0; Depth > 0 && i < Awaited.Count; i++)
        {
            depth = Math.Min(depth, DepthOf(Awaited[i]));
        }

        return depth;
    }

    /// <summary>Adds a goal that is to run after those that are awake now.</summary>
    public void Queue(Goal goal)
    {
        goal.IsAwake = true;
        Link(goal);
        woken.Enqueue(goal);
    }

    /// <summary>Lets the goals take turns from now on.</summary>
    public void EndSlice()
    {
        sliceLeft = 0;
        depthFirstSlices = 0;
    }

    /// <summary>
    /// Wakes the goals that wait for a variable, here and in the paused boxes within. Those around this box cannot see the binding.
    /// </summary>
    public void Wake(Variable variable)
    {
        for (GoalList? waiter = variable.Suspensions; waiter is not null; waiter = waiter.Next)
        {
            if (waiter.Goal is { IsAwake: false } goal && Encloses(goal.Box))
            {
                Wake(goal);
            }
        }
    }

    /// <summary>Makes a waiting goal the one that is being reduced.</summary>
    public void Select(Goal goal)
    {
        MarkAwake(goal);
        MoveTo(goal);
    }

    /// <summary>Forgets the work of an alternative that has failed. The trail restores the rest.</summary>
    public void DropWork()
    {
        ready.Clear();
        woken.Clear();
        cursor = end;
    }

    /// <summary>Moves the work that is left to <see cref="Roused"/>, where backtracking around a paused box keeps it right.</summary>
    public void SetWorkAside()
    {
        QueueReadyGoals();
        MoveTo(end);
        while (woken.TryDequeue(out Goal? goal))
        {
            SetRoused(new GoalList(goal, Roused));
        }
    }

    public void TakeWorkUp()
    {
        Stack<Goal> oldestFirst = [];
        for (GoalList? roused = Roused; roused is not null; roused = roused.Next)
        {
            oldestFirst.Push(roused.Goal);
        }

        SetRoused(null);
        while (oldestFirst.TryPop(out Goal? goal))
        {
            woken.Enqueue(goal);
        }
    }

    public void SetOwner(Goal owner)
    {
        Record(Change.Owned, this, Owner);
        Owner = owner;
    }

    private bool Encloses(Box box)
    {
        while (box.Depth > Depth)
        {
            box = box.Parent!;
        }

        return box == this;
    }

    /// <summary>A goal in a paused box wakes that box's owner in turn.</summary>
    private void Wake(Goal? goal)
    {
        for (; goal is { IsAwake: false }; goal = goal.Box.Owner)
        {
            goal.Box.MarkAwake(goal);
            if (goal.Box == this)
            {
                woken.Enqueue(goal);
                return;
            }

            goal.Box.SetRoused(new GoalList(goal, goal.Box.Roused));
        }
    }

    private void QueueReadyGoals()
    {
        while (ready.TryPop(out (Call Call, Cell[] Arguments) next))
        {
            Queue(new Goal(this, next.Call, next.Arguments));
        }
    }

    private void MoveTo(Goal goal)
    {
        if (cursor != end)
        {
            cursor.SetLinked(false);
            Record(Change.Unlinked, cursor);
        }

        cursor = goal;
    }

    private void Link(Goal goal)
    {
        goal.PlaceBefore(cursor);
        goal.SetLinked(true);
        Record(Change.Linked, goal);
    }

    private void MarkAwake(Goal goal)
    {
        goal.IsAwake = true;
        Record(Change.Woken, goal);
    }

    private void SetRoused(GoalList? roused)
    {
        Record(Change.Roused, this, Roused);
        Roused = roused;
    }

    private void Record(Change change, object target, object? was = null)
    {
        if (IsUndoable)
        {
            Store.Trail.Add(change, target, was);
        }
    }
}

/// <summary>How a slice of work has ended.</summary>
internal enum Progress
{
    GoesOn,

    /// <summary>No determinate work is left.</summary>
    Rests,
    Fails,
}
