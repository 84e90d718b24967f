using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Support;

/// <summary>A fake clock that counts its timers.</summary>
internal sealed class WatchedClock : FakeTimeProvider
{
    private readonly ConcurrentQueue<WatchedTimer> timers = new();

    public JoinOptions Options => new() { TimeProvider = this };

    public int TimersMade => timers.Count;

    public int TimersArmed => timers.Count(timer => timer.IsArmed);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new WatchedTimer(base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, period));
        timers.Enqueue(timer);
        timer.Change(dueTime, period);
        return timer;
    }

    private sealed class WatchedTimer(ITimer inner) : ITimer
    {
        public bool IsArmed { get; private set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            // The limit of a system timer.
            ArgumentOutOfRangeException.ThrowIfGreaterThan(dueTime, TimeSpan.FromMilliseconds(uint.MaxValue - 1));
            IsArmed = dueTime != Timeout.InfiniteTimeSpan;
            return inner.Change(dueTime, period);
        }

        public void Dispose()
        {
            IsArmed = false;
            inner.Dispose();
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
