namespace JoinGen.Orleans.Running;

/// <summary>
/// The clock of a durable object. Its timestamps are UTC, so they mean the same in any process. It moves, and its one timer
/// rings, only when the site says so.
/// </summary>
internal sealed class SiteClock(TimeProvider source, Action wake) : TimeProvider, ITimer
{
    private Action? ring;
    private ITimer? timer;
    private DateTimeOffset? armedFor;
    private volatile bool isDisposed;

    /// <summary>When the event in hand happened.</summary>
    public DateTimeOffset Now { get; private set; }

    /// <summary>When the object wants its timer to ring.</summary>
    public DateTimeOffset? Due { get; private set; }

    public bool HasTimer => ring is not null;

    public TimeProvider Source => source;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Now.UtcTicks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        ring = () => callback(state);
        Change(dueTime, period);
        return this;
    }

    public bool Change(TimeSpan dueTime, TimeSpan period)
    {
        // Closing the object stops its timer, but the stored deadlines still need their reminder.
        if (!isDisposed)
        {
            Due = dueTime == Timeout.InfiniteTimeSpan ? null : Now + dueTime;
        }

        return !isDisposed;
    }

    /// <summary>It never moves backwards, though another silo's clock may have been ahead.</summary>
    public void MoveTo(DateTimeOffset time) => Now = time > Now ? time : Now;

    /// <summary>Moves to the present, and serves the deadlines that have passed.</summary>
    public void CatchUp()
    {
        MoveTo(source.GetUtcNow());
        if (Due <= Now)
        {
            Due = null;
            ring!();
        }
    }

    /// <summary>Has the site woken when the timer is due.</summary>
    /// <param name="hasRung">Whether the real timer has rung, which it may do a little early.</param>
    public void Arm(bool hasRung)
    {
        if (armedFor != Due || hasRung)
        {
            armedFor = Due;
            timer ??= source.CreateTimer(_ => ThreadPool.UnsafeQueueUserWorkItem(static wake => wake(), wake, preferLocal: false), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            timer.Change(Due is { } due ? TimeSpan.FromMilliseconds(Math.Clamp(Math.Ceiling((due - source.GetUtcNow()).TotalMilliseconds), 0, int.MaxValue)) : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        timer?.Dispose();
    }

    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }
}
