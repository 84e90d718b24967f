using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Time;

/// <summary>Clocks that throw or ring too early, and durations that change.</summary>
public sealed partial class BadClockTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly BadClock clock = new();
    private readonly ErrorLog log = new();

    private JoinOptions Options => new() { TimeProvider = clock, OnError = log.Failures.Enqueue };

    [Theory]
    [InlineData("CreateTimer")]
    [InlineData("Change")]
    public async Task A_timer_that_throws_is_reported_and_its_timeout_is_served_once_it_works(string member)
    {
        var line = new Line(Options) { Wait = Second };
        clock.Broken = member;
        Task<int> call = line.Call(1);
        Assert.IsType<PlannedException>(Assert.Single(log.Failures).Exception);

        clock.Broken = null;
        clock.Advance(Second);
        Assert.Equal(1, await call.Soon());
    }

    [Fact]
    public async Task A_clock_that_throws_when_the_timer_rings_is_read_again()
    {
        var line = new Line(new JoinOptions { TimeProvider = clock }) { Wait = Second };
        Task<int> call = line.Call(1);
        clock.Broken = "GetTimestamp";
        clock.Advance(Second);

        clock.Broken = null;
        Assert.Equal(1, await call.Soon());
    }

    [Fact]
    public void A_clock_that_throws_in_a_call_fails_that_call_and_changes_nothing()
    {
        var line = new Line(Options) { Wait = Second };
        using IDisposable attached = Joins.Attach(line);
        clock.Broken = "GetTimestamp";

        Assert.Throws<PlannedException>(() => line.Note(1));
        Assert.Throws<PlannedException>(() => line.Open.Send(1));
        Assert.Empty(line.Pending().Concat(line.Open.Pending()));
        Assert.Empty(log.Failures);
    }

    [Fact]
    public async Task A_state_goes_back_although_the_clock_throws()
    {
        var poller = new Poller(Options, () => clock.Broken = "GetTimestamp");
        poller.Tick(1);
        clock.Advance(Second);

        await poller.Idle();
        Assert.Equal(["Tick(1)"], poller.Pending());
        await poller.Close();
    }

    [Fact]
    public void A_failing_rule_whose_state_waits_runs_again_when_it_is_next_due()
    {
        var poller = new Poller(Options, () => throw new PlannedException());
        poller.Tick(1);
        clock.Advance(Second);
        clock.Advance(Second);

        Assert.Equal(2, log.Failures.Count);
        Assert.Equal(["Tick(1)"], poller.Pending());
        Assert.False(Joins.Of(poller).Completion.IsCompleted);
    }

    [Fact]
    public void A_timer_that_rings_early_is_armed_for_longer_and_longer()
    {
        var line = new Line(Options) { Wait = TimeSpan.FromTicks(1) };
        Task call = line.Call(1);
        for (int i = 0; i < 8; i++)
        {
            clock.Ring();
        }

        Assert.Equal(TimeSpan.FromMilliseconds(64), clock.LastWait);
        Assert.False(call.IsCompleted);
    }

    [Fact]
    public async Task A_timer_that_rings_as_soon_as_it_is_armed_does_not_spin()
    {
        clock.RingsAtOnce = true;
        var line = new Line(Options) { Wait = Second };
        Task<int> call = await Threads.Start(() => line.Call(1));

        clock.Advance(Second);
        Assert.Equal(1, await call.Soon());
    }

    [Fact]
    public void Deadlines_of_different_durations_come_due_in_order()
    {
        var line = new Line(Options);
        int[] seconds = [.. Enumerable.Range(1, 200)];
        new Random(1).Shuffle(seconds);
        line.Wait = Timeout.InfiniteTimeSpan;
        line.Note(0);
        foreach (int wait in seconds)
        {
            line.Wait = wait * Second;
            line.Note(wait);
        }

        Enumerable.Range(1, 66).ToList().ForEach(i => line.Forget(3 * i));
        clock.Advance(50 * Second);
        Assert.Equal(Enumerable.Range(1, 50).Where(n => n % 3 != 0), line.Expired);
        clock.Advance(TimeSpan.FromDays(1));
        Assert.Equal(Enumerable.Range(1, 200).Where(n => n % 3 != 0), line.Expired);
        Assert.Equal(["Note(0)"], line.Pending());
    }

    [Fact]
    public async Task A_partner_gets_the_oldest_message_that_is_due_and_passes_those_that_are_not()
    {
        var line = new Line(Options);
        foreach (int wait in new[] { 9, 2, 1 })
        {
            line.Wait = wait * Second;
            line.Item(wait);
        }

        Task early = line.WhenNoneIsDue();
        clock.Advance(2 * Second);
        Task late = line.WhenNoneIsDue();
        Assert.Equal((true, false), (early.IsCompleted, late.IsCompleted));
        Assert.Equal((2, 1), (await line.TakeDue().Soon(), await line.TakeDue().Soon()));
        await late.Soon();
    }

    [Fact]
    public async Task A_batch_is_due_when_the_message_before_its_oldest_leaves()
    {
        var line = new Line(Options) { Wait = 9 * Second };
        line.Row(1);
        line.Wait = Second;
        line.Row(2);
        clock.Advance(Second);
        Assert.Empty(line.Expired);

        line.Forget(1);
        await line.Idle();
        Assert.Equal([2], line.Expired);
    }

    private sealed class BadClock : FakeTimeProvider
    {
        public volatile string? Broken;

        public bool RingsAtOnce { get; set; }

        public Action Ring { get; private set; } = () => { };

        public TimeSpan LastWait { get; private set; }

        public override long GetTimestamp() => Works(nameof(GetTimestamp)) ? base.GetTimestamp() : 0;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Works(nameof(CreateTimer));
            Ring = () => callback(state);
            return new BadTimer(this, base.CreateTimer(callback, state, dueTime, period));
        }

        private bool Works(string member) => Broken != member ? true : throw new PlannedException();

        private sealed class BadTimer(BadClock clock, ITimer inner) : ITimer
        {
            public bool Change(TimeSpan dueTime, TimeSpan period)
            {
                clock.Works(nameof(Change));
                clock.LastWait = dueTime;
                if (clock.RingsAtOnce && dueTime != Timeout.InfiniteTimeSpan)
                {
                    clock.Ring();
                    return true;
                }

                return inner.Change(dueTime, period);
            }

            public void Dispose() => inner.Dispose();

            public ValueTask DisposeAsync() => inner.DisposeAsync();
        }
    }

    private sealed partial class Line(JoinOptions options)
    {
        public TimeSpan Wait { get; set; }

        public List<int> Expired { get; } = [];

        public JoinChannel<int> Open { get; } = new();

        private TimeSpan Patience => Wait;

        [Join] public partial Task<int> Call(int n);
        [Join] public partial void Note(int n);
        [Join] public partial void Forget(int n);
        [Join] public partial void Item(int n);
        [Join] public partial void Row(int n);
        [Join] public partial Task<int> TakeDue();
        [Join] public partial Task WhenNoneIsDue();

        [When("Call(n) after this.Patience"), When("Item(n) after this.Patience & TakeDue()")]
        private static int Answer(int n) => n;

        [When("Note(n) after this.Patience", Inline = true), When("Open(n) after 1s")]
        private void Expire(int n) => Expired.Add(n);

        [When("Row(rows){1,5} after this.Patience", Inline = true)]
        private void Flush(IReadOnlyList<int> rows) => Expired.AddRange(rows);

        [When("Note(n) & Forget(n)"), When("Row(n) & Forget(n)"), When("WhenNoneIsDue() & !Item(_) after this.Patience")]
        private static void Drop() { }
    }

    private sealed partial class Poller(JoinOptions options, Action poll)
    {
        [Join(State = true)] public partial void Tick(int n);

        [When("Tick(n) after 1s", Inline = true)]
        private void Poll(int n)
        {
            poll();
            Tick(n + 1);
        }
    }
}
