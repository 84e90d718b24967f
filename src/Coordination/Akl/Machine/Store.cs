using System.Runtime.CompilerServices;

namespace JoinGen.Coordination.Akl;

/// <summary>
/// The bindings of a run. A guard's local store and the alternatives of a split are all made in place, and taken back
/// along a trail, so nothing is ever copied.
/// </summary>
internal sealed class Store(AklOptions options, CancellationToken cancellationToken)
{
    private readonly Stack<(Cell, Cell)> pending = new();
    private readonly long memoryAtStart = GC.GetTotalMemory(forceFullCollection: false);
    private Entry[] trail = new Entry[64];
    private long steps;
    private long uncountedSteps;

    private enum Change
    {
        Bound,
        Awaited,
        Woken,
        Linked,
        Unlinked,
        Sent,
    }

    public long Steps => steps;

    /// <summary>The step of the last output, which running a guard again would repeat.</summary>
    public long LastWrite { get; private set; } = -1;

    /// <summary>Null unless a seed asks for random choice.</summary>
    public Random? Random { get; } = options.GivenSeed is int seed ? new(seed) : null;

    /// <summary>The age of the next variable.</summary>
    public long Clock { get; private set; } = 1;

    /// <summary>A change to a variable older than this may have to be taken back.</summary>
    public long Boundary { get; set; }

    /// <summary>The box whose goals a binding wakes.</summary>
    public Box? Active { get; set; }

    /// <summary>Whether a clause is only being tried, so that a binding wakes nothing yet.</summary>
    public bool IsTrying { get; set; }

    public int Mark { get; private set; }

    public long Splits { get; set; }

    public Variable NewVariable() => new(Clock++);

    /// <summary>Counts a step, and now and then looks at the limits.</summary>
    public void Tick()
    {
        if ((++steps & 0xFFF) == 0)
        {
            CheckLimits();
        }
    }

    public void RenewStepLimit() => uncountedSteps = steps;

    public void Write(string text)
    {
        LastWrite = steps;
        options.Output.Write(text);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bind(Variable variable, Cell value)
    {
        variable.Value = value;
        if (variable.Age < Boundary)
        {
            Record(Change.Bound, variable);
        }

        if (variable.Suspensions is not null && !IsTrying)
        {
            Active?.Wake(variable);
        }
    }

    public void Suspend(Goal goal, Variable variable)
    {
        Suspension? others = variable.Suspensions;
        if (variable.Age < Boundary)
        {
            Record(Change.Awaited, variable).Was = others;
        }

        while (others is { Goal.IsAwake: true })
        {
            others = others.Next;
        }

        variable.Suspensions = others?.Goal == goal ? others : new Suspension(goal, others);
    }

    public void RecordWaking(Goal goal) => Record(Change.Woken, goal);

    public void RecordLinking(Goal goal, bool wasLinked) => Record(wasLinked ? Change.Unlinked : Change.Linked, goal);

    public void SetTail(Port port, Cell? tail)
    {
        if (port.Age < Boundary)
        {
            Record(Change.Sent, port).Was = port.Tail;
        }

        port.Tail = tail;
    }

    /// <summary>A younger variable is bound to an older one, so that a guard binds an outside variable only if it must.</summary>
    public bool Unify(Cell left, Cell right)
    {
        // Terms may be cyclic. Noting each pair is slow, so that starts only once the walk has grown long.
        const int PairsBeforeNoting = 100_000;
        HashSet<(Cell, Cell)>? met = null;
        for (int pairs = 0; ; pairs++, (left, right) = pending.Pop())
        {
            (left, right) = (left.Resolved(), right.Resolved());
            if (left == right || (pairs > PairsBeforeNoting && left is Compound && !(met ??= []).Add((left, right))))
            {
            }
            else if (left is Variable variable && !(right is Variable other && other.Age > variable.Age))
            {
                Bind(variable, right);
            }
            else if (right is Variable younger)
            {
                Bind(younger, left);
            }
            else if (left is Pair pair && right is Pair otherPair)
            {
                Tick();
                pending.Push((pair.Rest, otherPair.Rest));
                pending.Push((pair.First, otherPair.First));
            }
            else if (left is Structure first && right is Structure second && first.Is(second.Name, second.Arguments.Length))
            {
                Tick();
                for (int i = first.Arguments.Length - 1; i >= 0; i--)
                {
                    pending.Push((first.Arguments[i], second.Arguments[i]));
                }
            }
            else if (!(left is Whole number ? right is Whole same && number.Value == same.Value : left is Constant constant && right is Constant equal && constant.Term.Equals(equal.Term)))
            {
                pending.Clear();
                return false;
            }

            if (pending.Count == 0)
            {
                return true;
            }
        }
    }

    public void Undo(int mark)
    {
        for (; Mark > mark; Mark--)
        {
            ref Entry entry = ref trail[Mark - 1];
            switch (entry.Change)
            {
                case Change.Bound:
                    ((Variable)entry.Target).Value = null;
                    break;
                case Change.Awaited:
                    ((Variable)entry.Target).Suspensions = (Suspension?)entry.Was;
                    break;
                case Change.Woken:
                    ((Goal)entry.Target).IsAwake = false;
                    break;
                case Change.Sent:
                    ((Port)entry.Target).Tail = (Cell?)entry.Was;
                    break;
                default:
                    ((Goal)entry.Target).SetLinked(entry.Change == Change.Unlinked);
                    break;
            }

            entry = default;
        }
    }

    /// <summary>Makes a guard's changes those of the active box: wakes its goals, and forgets what need never be taken back.</summary>
    public void Promote(int mark)
    {
        int end = Mark, kept = mark;
        for (int i = mark; i < end; i++)
        {
            if (trail[i] is { Change: Change.Bound, Target: Variable { Suspensions: not null } bound })
            {
                Active!.Wake(bound);
            }
        }

        for (int i = mark; i < Mark; i++)
        {
            if ((i >= end || (trail[i].Target is Variable variable && variable.Age < Boundary)) && kept++ != i)
            {
                trail[kept - 1] = trail[i];
            }
        }

        for (; Mark > kept; Mark--)
        {
            trail[Mark - 1] = default;
        }
    }

    /// <summary>Whether no variable older than the given age has been bound since the mark or, if <paramref name="orAwaited"/>, waited for.</summary>
    public bool IsQuiet(int mark, long age, bool orAwaited = false)
    {
        for (int i = mark; i < Mark; i++)
        {
            if (trail[i].Target is Variable variable && variable.Age < age && (orAwaited || trail[i].Change == Change.Bound))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Lists the variables older than the given age that have been bound or waited for since the mark.</summary>
    public void CollectOutside(int mark, long age, List<Variable> outside)
    {
        for (int i = mark; i < Mark; i++)
        {
            if (trail[i].Target is Variable variable && variable.Age < age)
            {
                outside.Add(variable);
                if (variable.Value is Variable older)
                {
                    outside.Add(older);
                }
            }
        }
    }

    private ref Entry Record(Change change, object target)
    {
        if (Mark == trail.Length)
        {
            Array.Resize(ref trail, Mark * 2);
        }

        ref Entry entry = ref trail[Mark++];
        (entry.Change, entry.Target) = (change, target);
        return ref entry;
    }

    private void CheckLimits()
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (steps - uncountedSteps > options.MaxSteps)
        {
            throw new AklException($"The run has passed its limit of {options.MaxSteps} steps.", isLimit: true);
        }

        if ((steps & 0x3FFFF) == 0 && IsPastMemory(collects: false) && IsPastMemory(collects: true))
        {
            throw new AklException($"The run has passed its limit of {options.MaxBytes} bytes of memory.", isLimit: true);
        }

        bool IsPastMemory(bool collects) => GC.GetTotalMemory(collects) - memoryAtStart > options.MaxBytes;
    }

    private struct Entry
    {
        public Change Change;
        public object Target;
        public object? Was;
    }
}
