namespace JoinGen.CompilerServices;

/// <summary>The one system timer of an object. It is armed, and so keeps the object alive, only while a timeout is pending.</summary>
internal sealed class Alarm(JoinCore root, TimeProvider clock)
{
    public const long Never = long.MaxValue;

    // System timers refuse more than 49 days. A longer wait is served by waking early and arming again.
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(30);

    private volatile AgendaGroup[] groups = [];
    private ITimer? timer;
    private int updateRequests;

    /// <summary><see cref="Update"/>, as a delegate made once.</summary>
    public Action Updater => field ??= Update;

    public void Watch(AgendaGroup group)
    {
        AgendaGroup[] seen;
        do
        {
            seen = groups;
        }
        while (Interlocked.CompareExchange(ref groups, [.. seen, group], seen) != seen);
    }

    public long Now() => clock.GetTimestamp();

    public long After(long now, TimeSpan delay) =>
        (long)Int128.Min(Never - 1, now + DivideUp((Int128)delay.Ticks * clock.TimestampFrequency, TimeSpan.TicksPerSecond));

    /// <summary>Arms the timer for the earliest deadline of any group.</summary>
    public void Update()
    {
        // No lock: a clock may run the callback, and so the rules, inside Change. Whoever is here first serves later requests too.
        int requests = Interlocked.Increment(ref updateRequests);
        if (requests > 1)
        {
            return;
        }

        do
        {
            Arm();
        }
        while ((requests = Interlocked.Add(ref updateRequests, -requests)) > 0);
    }

    private static Int128 DivideUp(Int128 value, long divisor) => (value + divisor - 1) / divisor;

    private void Arm()
    {
        long deadline = Never;
        foreach (AgendaGroup group in groups)
        {
            deadline = Math.Min(deadline, group.WakeAt);
        }

        if (deadline == Never || !root.IsOpen)
        {
            timer?.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            return;
        }

        TimeSpan wait = Until(deadline);
        (timer ??= CreateTimer()).Change(wait, Timeout.InfiniteTimeSpan);

        // A test's clock may have jumped between reading it and arming.
        if (wait > TimeSpan.Zero && Until(deadline) == TimeSpan.Zero)
        {
            timer.Change(TimeSpan.Zero, Timeout.InfiniteTimeSpan);
        }
    }

    private TimeSpan Until(long deadline)
    {
        Int128 ticks = DivideUp(((Int128)deadline - Now()) * TimeSpan.TicksPerSecond, clock.TimestampFrequency);
        if (clock == TimeProvider.System)
        {
            // It rounds down to milliseconds, and would wake us over and over just short of the deadline.
            ticks = DivideUp(ticks, TimeSpan.TicksPerMillisecond) * TimeSpan.TicksPerMillisecond;
        }

        return TimeSpan.FromTicks((long)Int128.Clamp(ticks, 0, LongestWait.Ticks));
    }

    private ITimer CreateTimer()
    {
        using (ExecutionContext.SuppressFlow())
        {
            return clock.CreateTimer(static alarm => ((Alarm)alarm!).Ring(), this, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>Serves the groups in the order of their deadlines, so that a late timer fires the rules as a punctual one would.</summary>
    private void Ring()
    {
        long now = Now();
        while (root.IsOpen && EarliestDue(now, out long until) is { } group)
        {
            group.Tick(until);
        }

        Update();
    }

    /// <summary>The group whose deadline came first, and how far it may go before it is another's turn.</summary>
    private AgendaGroup? EarliestDue(long now, out long until)
    {
        AgendaGroup? earliest = null;
        long first = Never;
        until = now;
        foreach (AgendaGroup group in groups)
        {
            long deadline = group.WakeAt;
            until = Math.Min(until, Math.Max(first, deadline));
            if (deadline < first)
            {
                (earliest, first) = (group, deadline);
            }
        }

        return first <= now ? earliest : null;
    }
}
