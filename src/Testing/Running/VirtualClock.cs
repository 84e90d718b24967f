namespace JoinGen.Testing;

/// <summary>The time of one run. It stands still until the explorer lets the next timer go off.</summary>
internal sealed class VirtualClock(Actor actor)
{
    private readonly List<Timer> timers = [];
    private long now;

    public Actor Actor => actor;

    /// <summary>The object whose timer is due next, or null if none is armed.</summary>
    public int? NextResource => Next?.Resource;

    private Timer? Next => timers.Count == 0 ? null : timers.Where(timer => timer.Due is not null).MinBy(timer => timer.Due);

    public TimeProvider For(Run run, int resource) => new Provider(this, run, resource);

    public void FireNext(Action<TimeSpan> announce)
    {
        Timer timer = Next!;
        (now, timer.Due) = (Math.Max(now, timer.Due!.Value), null);
        announce(new TimeSpan(now));
        timer.Fire();
    }

    private sealed class Provider(VirtualClock clock, Run run, int resource) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp()
        {
            run.TouchClock();
            return clock.now;
        }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = new Timer(this, resource, () => callback(state));
            clock.timers.Add(timer);
            timer.Change(dueTime, period);
            return timer;
        }
    }

    private sealed class Timer(Provider provider, int resource, Action fire) : ITimer
    {
        public int Resource => resource;

        public Action Fire => fire;

        public long? Due { get; set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            long now = provider.GetTimestamp();
            Due = dueTime == Timeout.InfiniteTimeSpan ? null : now + dueTime.Ticks;
            return true;
        }

        public void Dispose() => Due = null;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
