using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Time;

public sealed partial class DurationTests
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(4);

    private readonly FakeTimeProvider clock = new();
    private readonly List<string> log = [];
    private readonly Alarms alarms;

    public DurationTests() => alarms = new Alarms(new Settings(new Limits(TimeSpan.FromSeconds(2), 2), "eu"), log, new JoinOptions { TimeProvider = clock });

    [Fact]
    public void Deadlines_come_due_in_order_wherever_their_durations_come_from()
    {
        alarms.Own("five", TimeSpan.FromSeconds(5));
        alarms.Static("four");
        alarms.Nested(new Limits(TimeSpan.FromSeconds(3), 0));
        alarms.Chained("two");
        alarms.Own("never", Timeout.InfiniteTimeSpan);
        alarms.Own("one", TimeSpan.FromSeconds(1));
        alarms.Own("now", TimeSpan.Zero);

        Assert.Equal(["now"], log);
        clock.Advance(TimeSpan.FromDays(1));
        Assert.Equal(["now", "one", "two", "nested", "four", "five"], log);
    }

    [Fact]
    public void A_negative_duration_fails_its_call_unless_the_message_does_not_fit_the_atom()
    {
        Assert.Throws<ArgumentOutOfRangeException>("delay", () => alarms.Own("late", TimeSpan.FromSeconds(-1)));
        alarms.Nested(new Limits(TimeSpan.FromSeconds(-1), 1));

        Assert.Equal("Nested", Assert.Single(Joins.Of(alarms).Pending()).Channel);
    }

    [Fact]
    public void A_count_and_a_test_may_be_chains()
    {
        alarms.Vote("eu");
        alarms.Vote("us");
        Assert.Empty(log);

        alarms.Vote("eu");
        Assert.Equal(["quorum"], log);
    }

    private sealed record Limits(TimeSpan Ttl, int Size);

    private sealed record Settings(Limits Limits, string Region);

    private sealed partial class Alarms(Settings settings, List<string> log, JoinOptions options)
    {
        [Join] public partial void Own(string name, TimeSpan delay);
        [Join] public partial void Static(string name);
        [Join] public partial void Chained(string name);
        [Join] public partial void Nested(Limits limits);
        [Join] public partial void Vote(string region);

        [When("Own after delay", Inline = true)]
        [When("Static(name) after Pause", Inline = true)]
        [When("Chained(name) after this.settings.Limits.Ttl", Inline = true)]
        private void Ring(string name) => log.Add(name);

        [When("Nested({ Size: 0, Ttl: ttl }) after ttl", Inline = true)]
        private void RingNested() => log.Add("nested");

        [When("Vote(this.settings.Region){this.settings.Limits.Size}", Inline = true)]
        private void Count() => log.Add("quorum");
    }
}
