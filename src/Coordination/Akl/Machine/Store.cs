using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>
/// The bindings of a run. A guard's bindings and those of the alternatives of a split are all made in place, and taken back
/// along the trail.
/// </summary>
internal sealed class Store(Surroundings surroundings)
{
    /// <summary>Terms may be cyclic. Noting each pair is slow, so that starts only once a unification has met this many.</summary>
    private const int PairsBeforeNoting = 100_000;

    private readonly Stack<(Cell, Cell)> pending = new();

    public Surroundings Surroundings => surroundings;

    public Trail Trail { get; } = new();

    /// <summary>A new epoch begins with each guard, each split and each turn of a box.</summary>
    public long Epoch { get; private set; }

    /// <summary>A change to a variable from before this epoch may have to be taken back.</summary>
    public long Boundary { get; set; }

    /// <summary>The innermost box that is running.</summary>
    public Box Active { get; set; } = null!;

    /// <summary>Whether a flat guard is only being tried, so that a binding wakes nothing yet.</summary>
    public bool IsTrying { get; set; }

    /// <summary>The splits that still have an alternative, in all the boxes that are running.</summary>
    public int OpenSplits { get; set; }

    public long NextEpoch() => ++Epoch;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Variable NewVariable() => new(Epoch);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bind(Variable variable, Cell value)
    {
        variable.Value = value;
        if (variable.Epoch < Boundary)
        {
            Trail.Add(Change.Bound, variable);
        }

        if (variable.Suspensions is not null && !IsTrying)
        {
            Active.Wake(variable);
        }
    }

    public void Suspend(Goal goal, Variable variable)
    {
        GoalList? others = variable.Suspensions;
        if (variable.Epoch < Boundary)
        {
            Trail.Add(Change.Awaited, variable, others);
        }

        while (others is { Goal.IsAwake: true })
        {
            others = others.Next;
        }

        variable.Suspensions = others?.Goal == goal ? others : new GoalList(goal, others);
    }

    public void SetTail(Port port, Cell? tail)
    {
        if (port.Epoch < Boundary)
        {
            Trail.Add(Change.Sent, port, port.Tail);
        }

        port.Tail = tail;
    }

    /// <summary>Makes the changes of a guard those of the active box, and wakes the goals that wait for them.</summary>
    public void Promote(int start)
    {
        int end = Trail.Count;
        for (int place = start; place < end; place++)
        {
            if (Trail.BoundAt(place) is { Suspensions: not null } bound)
            {
                Active.Wake(bound);
            }
        }

        Prune(start);
    }

    public void Prune(int start) => Trail.Prune(start, Boundary, keepsGoals: OpenSplits > 0);

    public bool Unify(Cell left, Cell right)
    {
        HashSet<(Cell, Cell)>? met = null;
        for (int pairs = 0; ; pairs++)
        {
            left = left.Resolved();
            right = right.Resolved();
            bool isKnown = left == right || (pairs > PairsBeforeNoting && left is Compound && !(met ??= []).Add((left, right)));
            if (!isKnown && !UnifyTops(left, right))
            {
                pending.Clear();
                return false;
            }

            if (pending.Count == 0)
            {
                return true;
            }

            (left, right) = pending.Pop();
        }
    }

    /// <summary>Leaves the arguments of two compounds for later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool UnifyTops(Cell left, Cell right)
    {
        switch (left, right)
        {
            case (Variable variable, _) when right is not Variable other || !IsInner(other, variable):
                Bind(variable, right);
                return true;
            case (_, Variable variable):
                Bind(variable, left);
                return true;
            case (Pair first, Pair second):
                surroundings.CountStep();
                pending.Push((first.Rest, second.Rest));
                pending.Push((first.First, second.First));
                return true;
            case (Structure first, Structure second) when first.Is(second.Name, second.Arguments.Length):
                surroundings.CountStep();
                for (int i = first.Arguments.Length - 1; i >= 0; i--)
                {
                    pending.Push((first.Arguments[i], second.Arguments[i]));
                }

                return true;
            case (Whole first, Whole second):
                return first.Value == second.Value;
            default:
                return left is Constant constant && right is Constant equal && constant.Term.Equals(equal.Term);
        }
    }

    /// <summary>The inner of two variables is bound to the outer, so that a guard binds an outside variable only if it must.</summary>
    private bool IsInner(Variable one, Variable other)
    {
        int nesting = Active.Depth == 0 ? 0 : Active.DepthOf(one) - Active.DepthOf(other);
        return nesting != 0 ? nesting > 0 : one.Epoch > other.Epoch;
    }
}
