namespace JoinGen.Coordination.Akl;

/// <summary>
/// The bindings of a run. A guard's local store and the alternatives of a split are all made in place, and taken back
/// along a trail, so nothing is ever copied.
/// </summary>
internal sealed class Store(AklOptions options, CancellationToken cancellationToken)
{
    private static readonly object WasUnbound = new(), WasAsleep = new(), WasLinked = new(), WasUnlinked = new();

    private readonly Stack<(Cell, Cell)> pending = new();
    private readonly long memoryAtStart = GC.GetTotalMemory(forceFullCollection: false);
    private (object Target, object? Was)[] trail = new (object, object?)[64];
    private long steps;
    private long uncountedSteps;

    public AklOptions Options => options;

    public Random Random { get; } = new(options.Seed);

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

    public void Bind(Variable variable, Cell value)
    {
        variable.Value = value;
        if (variable.Age < Boundary)
        {
            Record(variable, WasUnbound);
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
            Record(variable, others);
        }

        while (others is { Goal.IsAwake: true })
        {
            others = others.Next;
        }

        variable.Suspensions = others?.Goal == goal ? others : new Suspension(goal, others);
    }

    public void RecordWaking(Goal goal) => Record(goal, WasAsleep);

    public void RecordLinking(Goal goal, bool wasLinked) => Record(goal, wasLinked ? WasLinked : WasUnlinked);

    public void SetTail(Port port, Cell? tail)
    {
        if (port.Age < Boundary)
        {
            Record(port, port.Tail);
        }

        port.Tail = tail;
    }

    /// <summary>A younger variable is bound to an older one, so that a guard binds an outside variable only if it must.</summary>
    public bool Unify(Cell left, Cell right)
    {
        for (; ; (left, right) = pending.Pop())
        {
            (left, right) = (left.Resolved(), right.Resolved());
            if (left == right)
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
        for (; Mark > mark; trail[Mark] = default)
        {
            (object target, object? was) = trail[--Mark];
            if (target is Variable variable)
            {
                _ = was == WasUnbound ? variable.Value = null : (object?)(variable.Suspensions = (Suspension?)was);
            }
            else if (target is Goal goal)
            {
                goal.IsAwake &= was != WasAsleep;
                if (was != WasAsleep)
                {
                    goal.SetLinked(was == WasLinked);
                }
            }
            else
            {
                ((Port)target).Tail = (Cell?)was;
            }
        }
    }

    /// <summary>Makes a guard's changes those of the active box: wakes its goals, and forgets what need never be taken back.</summary>
    public void Promote(int mark)
    {
        int end = Mark, kept = mark;
        for (int i = mark; i < end; i++)
        {
            if (trail[i] is (Variable { Suspensions: not null } bound, var was) && was == WasUnbound)
            {
                Active!.Wake(bound);
            }
        }

        for (int i = mark; i < Mark; i++)
        {
            if (i >= end || (trail[i].Target is Variable variable && variable.Age < Boundary))
            {
                trail[kept++] = trail[i];
            }
        }

        trail.AsSpan(kept..Mark).Clear();
        Mark = kept;
    }

    /// <summary>Whether no variable older than the given age has been bound since the mark or, if <paramref name="orAwaited"/>, waited for.</summary>
    public bool IsQuiet(int mark, long age, bool orAwaited = false)
    {
        for (int i = mark; i < Mark; i++)
        {
            if (trail[i].Target is Variable variable && variable.Age < age && (orAwaited || trail[i].Was == WasUnbound))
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

    private void Record(object target, object? was)
    {
        if (Mark == trail.Length)
        {
            Array.Resize(ref trail, Mark * 2);
        }

        trail[Mark++] = (target, was);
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
}
