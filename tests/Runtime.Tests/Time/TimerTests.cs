namespace JoinGen.Runtime.Tests.Time;

public sealed partial class TimerTests
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1), Tick = TimeSpan.FromTicks(1);

    private readonly WatchedClock clock = new();

    [Fact]
    public async Task A_rule_fires_on_the_system_clock()
    {
        Assert.False(await new Orders(TimeSpan.FromMilliseconds(5)).Payment(1).Soon());
    }

    [Fact]
    public void One_timer_serves_every_group_of_a_class_and_its_base()
    {
        var join = new Child(clock.Options);
        Assert.Equal(0, clock.TimersMade);
        join.Slow();
        join.Middling();
        join.Fast();
        foreach (string[] fired in new string[][] { ["fast"], ["fast", "middling"], ["fast", "middling", "slow"] })
        {
            Assert.Equal(1, clock.TimersArmed);
            clock.Advance(Minute);
            Assert.Equal(fired, join.Fired);
        }

        Assert.Equal((1, 0), (clock.TimersMade, clock.TimersArmed));
    }

    [Fact]
    public void A_jump_of_the_clock_serves_the_groups_in_the_order_of_their_deadlines()
    {
        var join = new Child(clock.Options);
        join.Slow();
        join.Middling();
        join.Fast();
        clock.Advance(10 * Minute);
        Assert.Equal(["fast", "middling", "slow"], join.Fired);
    }

    [Fact]
    public async Task First_calls_that_race_make_one_timer_and_all_fire()
    {
        const int Rounds = 1000;
        Child[] joins = [.. Enumerable.Range(0, Rounds).Select(_ => new Child(clock.Options))];
        await Threads.Race(Rounds, i => joins[i].Slow(), i => joins[i].Fast());
        Assert.Equal(Rounds, clock.TimersMade);
        clock.Advance(Minute);
        Assert.All(joins, join => Assert.Equal(["fast"], join.Fired));
        clock.Advance(2 * Minute);
        Assert.All(joins, join => Assert.Equal(["fast", "slow"], join.Fired));
    }

    [Fact]
    public async Task A_million_pending_timeouts_each_fire_once()
    {
        const int Million = 1_000_000;
        var orders = new Orders(Minute, clock.Options);
        await Threads.Start(() =>
        {
            for (int id = 0; id < Million; id++)
            {
                orders.Placed(id);
                if (id % 1000 == 999)
                {
                    clock.Advance(Tick);
                }
            }

            Assert.Empty(orders.Expired);
            clock.Advance(Minute);
        });
        await orders.Idle();

        Assert.True(orders.Expired.Order().SequenceEqual(Enumerable.Range(0, Million)));
        Assert.Empty(orders.Pending());
        Assert.Equal((1, 0), (clock.TimersMade, clock.TimersArmed));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(TimeSpan.TicksPerMinute)]
    [InlineData(30 * TimeSpan.TicksPerDay)]
    [InlineData(50 * TimeSpan.TicksPerDay)]
    [InlineData(36_500 * TimeSpan.TicksPerDay)]
    public void A_timeout_fires_on_the_tick(long ticks)
    {
        var orders = new Orders(TimeSpan.FromTicks(ticks), clock.Options);
        orders.Placed(1);
        clock.Advance(TimeSpan.FromTicks(ticks - 1));
        Assert.Empty(orders.Expired);
        clock.Advance(Tick);
        Assert.Equal([1], orders.Expired);
    }

    [Fact]
    public void A_message_does_not_inherit_the_deadline_of_one_that_has_left()
    {
        var orders = new Orders(2 * Minute, clock.Options);
        orders.Placed(1);
        clock.Advance(Minute);
        orders.Placed(2);
        orders.Paid(1);
        orders.Placed(3);
        clock.Advance((2 * Minute) - Tick);
        Assert.Empty(orders.Expired);
        clock.Advance(Tick);
        Assert.Equal([2, 3], orders.Expired);
    }

    [Fact]
    public async Task The_longest_duration_is_accepted_by_the_system_clock()
    {
        var orders = new Orders(TimeSpan.MaxValue);
        orders.Placed(1);
        Assert.Equal(["Placed(1)"], await orders.Close());
    }

    [Fact]
    public void A_zero_duration_fires_at_once_and_needs_no_timer()
    {
        var orders = new Orders(TimeSpan.Zero, clock.Options);
        orders.Placed(1);
        Assert.Equal([1], orders.Expired);
        Assert.Equal(0, clock.TimersMade);
    }

    [Fact]
    public void An_infinite_duration_never_fires_and_needs_no_timer()
    {
        var orders = new Orders(Timeout.InfiniteTimeSpan, clock.Options);
        orders.Placed(1);
        clock.Advance(TimeSpan.FromDays(36_500));
        orders.Paid(1);
        Assert.Equal([1], orders.Shipped);
        Assert.Equal(0, clock.TimersMade);
    }

    [Fact]
    public async Task A_negative_duration_fails_the_call_and_changes_nothing()
    {
        var orders = new Orders(-Minute, clock.Options);
        Assert.Contains("patience", Assert.Throws<ArgumentOutOfRangeException>(() => orders.Placed(1)).Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(() => orders.Payment(1).Soon());
        orders.Paid(1);
        Assert.Equal(["Paid(1)"], await orders.Close());
    }

    [Fact]
    public async Task Closing_stops_the_timer_and_returns_the_message()
    {
        var orders = new Orders(Minute, clock.Options);
        orders.Placed(1);
        Assert.Equal(["Placed(1)"], await orders.Close());
        Assert.Equal(0, clock.TimersArmed);
        clock.Advance(Minute);
        Assert.Empty(orders.Expired);
    }

    [Fact]
    public async Task A_fault_stops_the_timer_and_keeps_the_message()
    {
        var orders = new Orders(Minute, clock.Options);
        orders.Placed(1);
        orders.Break();
        await Assert.ThrowsAsync<JoinFaultedException>(orders.Idle);
        Assert.Equal(0, clock.TimersArmed);
        clock.Advance(Minute);
        Assert.Equal(["Placed(1)"], orders.Pending());
    }

    [Fact]
    public async Task A_timed_rule_that_throws_faults_the_object_and_spares_the_clock()
    {
        var orders = new Orders(Minute, clock.Options);
        orders.LaterInline(() => throw new PlannedException());
        clock.Advance(Minute);
        Assert.IsType<PlannedException>((await Assert.ThrowsAsync<JoinFaultedException>(orders.Idle)).InnerException);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task No_AsyncLocal_flows_from_the_first_sender_into_a_timed_rule(bool isInline)
    {
        var local = new AsyncLocal<string> { Value = "sender" };
        var seen = new TaskCompletionSource<string?>(TaskCreationOptions.RunContinuationsAsynchronously);

        // A fake clock calls back in the context of whoever advances it, and would prove nothing.
        var orders = new Orders(TimeSpan.FromMilliseconds(5));
        (isInline ? (Action<Action>)orders.LaterInline : orders.Later)(() => seen.SetResult(local.Value));
        Assert.Null(await seen.Task.Soon());
    }

    [Fact]
    public async Task A_sender_may_have_suppressed_the_flow_of_its_context()
    {
        var orders = new Orders(Minute, clock.Options);
        Task<bool> call;
        using (ExecutionContext.SuppressFlow())
        {
            call = orders.Payment(1);
            Assert.True(ExecutionContext.IsFlowSuppressed());
        }

        clock.Advance(Minute);
        Assert.False(await call.Soon());
    }

    [Fact]
    public async Task An_order_that_is_paid_as_it_expires_is_shipped_or_leaves_the_payment()
    {
        const int Rounds = 1000;
        var orders = new Orders(Minute, clock.Options);
        await Threads.Race(Rounds, orders.Placed, orders.Paid, _ => clock.Advance(Minute));
        clock.Advance(Minute);
        await orders.Idle();

        Assert.Equal(Enumerable.Range(0, Rounds), orders.Shipped.Concat(orders.Expired).Order());
        Assert.Equal(orders.Expired.Select(id => $"Paid({id})").Order(StringComparer.Ordinal), orders.Pending());
    }

    [Fact]
    public async Task A_timeout_a_payment_and_a_cancellation_that_race_have_one_winner()
    {
        const int Rounds = 1000;
        WatchedClock[] clocks = [.. Enumerable.Range(0, Rounds).Select(_ => new WatchedClock())];
        Orders[] joins = [.. clocks.Select(each => new Orders(Minute, each.Options))];
        CancellationTokenSource[] sources = [.. joins.Select(_ => new CancellationTokenSource())];
        Task<bool>[] calls = [.. joins.Select((join, i) => join.Payment(1, sources[i].Token))];

        await Threads.Race(Rounds, i => joins[i].Paid(1), i => sources[i].Cancel(), i => clocks[i].Advance(Minute));
        await Task.WhenAny(Task.WhenAll(calls)).Soon();

        for (int i = 0; i < Rounds; i++)
        {
            bool isPaid = !calls[i].IsCanceled && await calls[i];
            Assert.Equal(isPaid ? [] : ["Paid(1)"], joins[i].Pending());
            Assert.Equal(0, clocks[i].TimersArmed);
        }
    }

    private partial class Parent(JoinOptions options)
    {
        public List<string> Fired { get; } = [];

        [Join] public partial void Slow();
        [Join] public partial void Middling();

        [When("Slow() after 3m", Inline = true)]
        private void OnSlow() => Fired.Add("slow");

        [When("Middling() after 120s", Inline = true)]
        private void OnMiddling() => Fired.Add("middling");
    }

    private sealed partial class Child(JoinOptions options) : Parent(options)
    {
        [Join] public partial void Fast();

        [When("Fast() after 60000ms", Inline = true)]
        private void OnFast() => Fired.Add("fast");
    }
}
