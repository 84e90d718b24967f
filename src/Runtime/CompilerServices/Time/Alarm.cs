namespace JoinGen.CompilerServices;

/// <summary>
/// The one timer of an object. It is armed, and so keeps the object alive, only while a timeout is pending. The clock is the
/// user's: if it or its timer throws, or rings too early, the system's timer stands in until it works again.
/// </summary>
internal sealed class Alarm(JoinCore root, TimeProvider clock) : Retryable
{
    public const long Never = long.MaxValue;

    /// <summary>The pause after this many mishaps in a row is a second, and grows no more.</summary>
    private const int MostDoublings = 10;

    /// <summary>A clock that has failed so often in a row, for some five seconds, is broken.</summary>
    private const int MostFailures = 16;

    // System timers refuse more than 49 days. A longer wait is served by waking early and arming again.
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(30);
    private static readonly TimeSpan Millisecond = TimeSpan.FromMilliseconds(1);

    private readonly long frequency = clock.TimestampFrequency is > 0 and long positive
        ? positive
        : throw new InvalidOperationException($"The TimestampFrequency of {clock.GetType()} is not positive.");

    private volatile AgendaGroup[] matchers = [];
    private ITimer? timer;
    private int updateRequests;
    private long lastReading;
    private long armedFor = Never;
    private volatile bool needsPause;

    // Both count mishaps in a row. Two rings may race on them, which only changes the length of a pause.
    private int earlyRings;
    private int failures;

    /// <summary>
    /// Chains the alarms that one event in a net must update. Changed only by the thread that has set <see cref="IsListed"/>.
    /// </summary>
    internal Alarm? NextListed;

    /// <summary>1 while the alarm is in such a chain.</summary>
    internal int IsListed;

    public bool IsOnSystemClock => clock == TimeProvider.System;

    /// <summary>The last time that the clock has told.</summary>
    public long LastReading => Volatile.Read(ref lastReading);

    /// <summary>Matchers add themselves without a lock, so one that loses the race tries again.</summary>
    public void Watch(AgendaGroup matcher)
    {
        AgendaGroup[] seen;
        do
        {
            seen = matchers;
        }
        while (Interlocked.CompareExchange(ref matchers, [.. seen, matcher], seen) != seen);
    }

    public long Now() => lastReading = clock.GetTimestamp();

    public long After(long now, TimeSpan delay) =>
        (long)Int128.Min(Never - 1, now + DivideUp((Int128)delay.Ticks * frequency, TimeSpan.TicksPerSecond));

    /// <summary>Arms the timer for the earliest deadline of any matcher. It never throws.</summary>
    public void Update()
    {
        // No lock: a clock may run the callback, and so the rules, inside Change. Whoever is here first serves later requests too.
        int requests = Interlocked.Increment(ref updateRequests);
        if (requests > 1)
        {
            return;
        }

        Exception? failure = null;
        bool isArmed;
        do
        {
            // A failure drops the timer, so the second attempt has a new one.
            isArmed = TryArm(ref failure) || TryArm(ref failure);
            requests = Interlocked.Add(ref updateRequests, -requests);
        }
        while (requests > 0);

        if (failure is not null)
        {
            OnClockFailed(failure, hasRecovered: isArmed);
        }
    }

    /// <summary>Lets the timer ring on another thread, in case the inline rules that this one is about to run take long.</summary>
    public void StandBy()
    {
        needsPause = true;
        Update();
    }

    protected override void Retry() => Ring();

    private static Int128 DivideUp(Int128 value, long divisor) => (value + divisor - 1) / divisor;

    private static TimeSpan PauseAfter(int mishaps) => Millisecond * (1 << Math.Min(mishaps, MostDoublings));

    private bool TryArm(ref Exception? failure)
    {
        try
        {
            Arm();
            return true;
        }
        catch (Exception exception)
        {
            failure ??= exception;
            DropTimer();
            return false;
        }
    }

    private void Arm()
    {
        long deadline = Never;
        foreach (AgendaGroup matcher in matchers)
        {
            deadline = Math.Min(deadline, matcher.WakeAt);
        }

        earlyRings = deadline == armedFor ? earlyRings : 0;
        armedFor = deadline;
        if (deadline == Never || !root.IsOpen)
        {
            timer?.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            failures = 0;
            return;
        }

        if (earlyRings > MostDoublings)
        {
            // This timer pays no heed to its due time, or the clock's timestamps stand still.
            RetryAfter(PauseAfter(earlyRings));
            return;
        }

        // A timer that keeps ringing early waits longer each time, so that it cannot spin.
        TimeSpan shortest = earlyRings > 1 ? PauseAfter(earlyRings - 2)
            : needsPause ? Millisecond
            : TimeSpan.Zero;
        needsPause = false;
        TimeSpan wait = Until(deadline);
        Change(wait > shortest ? wait : shortest);

        // A test's clock may have jumped between reading it and arming.
        if (wait > shortest && Until(deadline) == TimeSpan.Zero)
        {
            Change(shortest);
        }
    }

    private void Change(TimeSpan wait)
    {
        // A durable object's timer refuses once its silo has let go of it, which is no failure.
        ITimer armed = timer ??= CreateTimer();
        if (!armed.Change(wait, Timeout.InfiniteTimeSpan) && !root.IsHosted)
        {
            throw new InvalidOperationException($"A timer of {clock.GetType()} could not be armed.");
        }
    }

    private void DropTimer()
    {
        ITimer? broken = timer;
        timer = null;
        try
        {
            broken?.Dispose();
        }
        catch (Exception)
        {
            // The failure that broke it is the one that is reported.
        }
    }

    private TimeSpan Until(long deadline)
    {
        Int128 ticks = DivideUp(((Int128)deadline - Now()) * TimeSpan.TicksPerSecond, frequency);
        if (IsOnSystemClock)
        {
            // It rounds down to milliseconds, and would wake us just short of the deadline.
            ticks = DivideUp(ticks, TimeSpan.TicksPerMillisecond) * TimeSpan.TicksPerMillisecond;
        }

        return TimeSpan.FromTicks((long)Int128.Clamp(ticks, 0, LongestWait.Ticks));
    }

    private ITimer CreateTimer()
    {
        // The timer serves all calls, and must not keep the context of the one that happens to make it.
        using (ExecutionContext.SuppressFlow())
        {
            return clock.CreateTimer(static alarm => ((Alarm)alarm!).Ring(), this, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>
    /// Serves the matchers in the order of their deadlines, so that a late timer fires the rules as a punctual one would.
    /// </summary>
    private void Ring()
    {
        long now;
        try
        {
            now = Now();
        }
        catch (Exception exception)
        {
            OnClockFailed(exception, hasRecovered: false);
            return;
        }

        // The ring counts as early until some deadline turns out to be due.
        earlyRings++;
        bool isOnStandBy = false;
        while (root.IsOpen && EarliestDue(now, out long until) is { } matcher)
        {
            earlyRings = 0;
            while (matcher.TryServeDeadline(until, out FiringList firings))
            {
                if (!isOnStandBy && firings.HasAnyForThisThread)
                {
                    isOnStandBy = true;
                    StandBy();
                }

                firings.Start();
            }
        }

        int failuresBefore = failures;
        needsPause = false;
        Update();

        // If arming has gone well too, the clock works again.
        failures = failures == failuresBefore ? 0 : failures;
    }

    /// <summary>The matcher whose deadline came first, and how far it may go before it is another's turn.</summary>
    private AgendaGroup? EarliestDue(long now, out long until)
    {
        AgendaGroup? earliest = null;
        long first = Never;
        until = now;
        foreach (AgendaGroup matcher in matchers)
        {
            long deadline = matcher.WakeAt;
            until = Math.Min(until, Math.Max(first, deadline));
            if (deadline < first)
            {
                earliest = matcher;
                first = deadline;
            }
        }

        return first <= now ? earliest : null;
    }

    /// <summary>
    /// OnError hears of the first failure in a row. Without OnError the object faults, but only if the clock stays broken.
    /// </summary>
    private void OnClockFailed(Exception exception, bool hasRecovered)
    {
        int inARow = hasRecovered ? 1 : ++failures;
        if (!hasRecovered && root.IsOpen)
        {
            RetryAfter(PauseAfter(inARow - 1));
        }

        bool isBroken = inARow == MostFailures && exception is not OutOfMemoryException;
        if ((inARow == 1 || isBroken) && matchers is [var matcher, ..])
        {
            Failures.ReportOfClock(matcher.Core, exception, isBroken);
        }
    }
}
