namespace JoinGen.Orleans.Running;

/// <summary>
/// The clock of a durable object. Its timestamps are UTC, so they mean the same in any process. It moves, and its one timer
/// rings, only when its partition says so.
/// </summary>
internal sealed class PartitionClock(TimeProvider source, Action wake) : TimeProvider, ITimer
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

    /// <summary>The real timer may ring a little early, and must then be set again for the same time.</summary>
    public void NoteRing() => armedFor = null;

    /// <summary>Has its partition woken when the timer is due.</summary>
    public void Arm()
    {
        if (armedFor != Due)
        {
            armedFor = Due;
            timer ??= source.CreateTimer(_ => wake(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            timer.Change(Due is { } due ? TimeUntil(due) : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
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

    private TimeSpan TimeUntil(DateTimeOffset due) =>
        TimeSpan.FromMilliseconds(Math.Clamp(Math.Ceiling((due - source.GetUtcNow()).TotalMilliseconds), 0, int.MaxValue));
}
