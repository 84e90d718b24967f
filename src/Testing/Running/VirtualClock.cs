using JoinGen.CompilerServices;
using JoinGen.Testing.Reading;

namespace JoinGen.Testing.Running;

/// <summary>The time of one run. It stands still until the explorer lets the next timer go off.</summary>
internal sealed class VirtualClock(Run run)
{
    private static readonly DateTimeOffset Start = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMilliseconds(uint.MaxValue - 1);

    private readonly List<Timer> timers = [];
    private long now;

    public Actor Actor => field ??= new Actor(run, -1, "clock");

    /// <summary>The clock of the scenario's own code.</summary>
    public TimeProvider Provider => field ??= new View(this, owner: null);

    public bool IsArmed => timers.Exists(timer => timer.Due is not null);

    /// <summary>Whether some timer's time has come, and it has not gone off yet.</summary>
    public bool IsOverdue => timers.Count > 0 && timers.Exists(timer => timer.Due <= now);

    /// <summary>How many timers could be the next.</summary>
    public int Candidates => run.UsesCoarseSteps ? 1 : DueNext().Count();

    private Run Run => run;

    public TimeProvider For(JoinCore owner) => new View(this, owner);

    public void FireNext()
    {
        Timer timer = DueNext().ElementAt(run.Step.Way);
        now = Math.Max(now, timer.Due!.Value);
        timer.Due = timer.Period > 0 ? now + timer.Period : null;
        run.Step.Touch(Touch.SetsClock);
        if (timer.Owner is { } owner)
        {
            run.Objects.TouchWhole(owner);
        }
        else
        {
            run.Mark(Effect.Unknown);
        }

        run.Narration?.Note(Actor, $"reaches {new TimeSpan(now):c}");
        timer.Callback(timer.State);
    }

    /// <summary>Returns false, having done nothing, where the original method is to throw or to do nothing.</summary>
    public bool TryCancelAfter(CancellationTokenSource source, TimeSpan delay)
    {
        if (source.Token.IsCancellationRequested || delay < Timeout.InfiniteTimeSpan || delay > LongestDelay)
        {
            return false;
        }

        // A source has one timer, whether that comes from its constructor or from an earlier call.
        ITimer timer = timers.Find(timer => timer.State == source)
            ?? Provider.CreateTimer(Cancel, source, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        timer.Change(delay, Timeout.InfiniteTimeSpan);
        return true;
    }

    private static void Cancel(object? source)
    {
        try
        {
            ((CancellationTokenSource)source!).Cancel();
        }
        catch (ObjectDisposedException)
        {
            // Disposing a source would have stopped its real timer.
        }
    }

    private IEnumerable<Timer> DueNext()
    {
        long? first = timers.Min(timer => timer.Due);
        return timers.Where(timer => timer.Due == first);
    }

    private long Read()
    {
        if (run.HasTurn)
        {
            run.Step.Touch(Touch.ReadsClock);
        }

        return now;
    }

    /// <param name="clock">The clock that it shows.</param>
    /// <param name="owner">The join object that uses it, if any.</param>
    private sealed class View(VirtualClock clock, JoinCore? owner) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

        public override long GetTimestamp() => clock.Read();

        public override DateTimeOffset GetUtcNow() => Start.AddTicks(clock.Read());

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            ArgumentNullException.ThrowIfNull(callback);
            var timer = new Timer(clock, owner, callback, state);
            if (clock.Run.HasTurn)
            {
                clock.timers.Add(timer);
                timer.Change(dueTime, period);
            }
            else
            {
                clock.Run.Verdict.Escape("The scenario's clock was used from outside its own tasks.");
            }

            return timer;
        }
    }

    private sealed class Timer(VirtualClock clock, JoinCore? owner, TimerCallback callback, object? state) : ITimer
    {
        private bool isDisposed;

        public JoinCore? Owner => owner;

        public TimerCallback Callback => callback;

        public object? State => state;

        public long? Due { get; set; }

        public long Period { get; private set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            long now = clock.Read();
            Due = isDisposed || dueTime == Timeout.InfiniteTimeSpan ? null : now + dueTime.Ticks;
            Period = period.Ticks;
            return !isDisposed;
        }

        public void Dispose()
        {
            isDisposed = true;
            Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
