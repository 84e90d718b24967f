using System.Globalization;

namespace JoinGen.Runtime.Tests.Failure;

public sealed partial class ViewTests
{
    public static TheoryData<object?, string> Printed => new()
    {
        { 3, "Put(3)" },
        { null, "Put(null)" },
        { true, "Put(true)" },
        { 1.5, "Put(1.5)" },
        { 'x', "Put('x')" },
        { "a \"b\"\n", "Put(\"a \\\"b\\\"\\n\")" },
    };

    [Fact]
    public void Only_a_join_object_has_a_view()
    {
        Assert.Throws<ArgumentNullException>(() => Joins.Of(null!));
        Assert.Contains("System.String", Assert.Throws<ArgumentException>(() => Joins.Of("text")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Rules_come_in_rank_order()
    {
        IReadOnlyList<JoinRule> rules = Joins.Of(new Ranked()).Rules;
        Assert.Equal(
            [("Urgent", "B(0)", 0, "B"), ("Triple", "A(_) & A(_) & B(_)", 1, "A B"), ("One", "A(1)", 2, "A"), ("Two", "A(2)", 2, "A")],
            rules.Select(rule => (rule.Name, rule.Pattern, rule.Rank, string.Join(' ', rule.Channels))));
    }

    [Theory]
    [MemberData(nameof(Printed))]
    public void A_message_prints_as_a_call_in_any_culture(object? argument, string expected)
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        var buffer = new Buffer<object?>();
        buffer.Put(argument);

        PendingMessage message = Assert.Single(Joins.Of(buffer).Pending());
        Assert.Equal(("Put", expected), (message.Channel, message.ToString()));
        Assert.Equal([argument], message.Arguments);
    }

    [Fact]
    public void Pending_is_a_copy_with_the_oldest_message_first()
    {
        var buffer = new Buffer<int>();
        buffer.Put(1);
        buffer.Put(2);
        buffer.Take();
        buffer.Put(3);
        IReadOnlyList<PendingMessage> pending = Joins.Of(buffer).Pending();
        buffer.Take();
        Assert.Equal(["Put(2)", "Put(3)"], pending.Select(message => message.ToString()));
    }

    [Fact]
    public async Task Pending_is_consistent_across_channels_that_share_no_rule()
    {
        const int Count = 2000;
        var join = new Apart();
        Task sending = Threads.Start(() =>
        {
            for (int i = 0; i < Count; i++)
            {
                join.First(i);
                join.Second(i);
            }
        });

        do
        {
            Assert.InRange(Joins.Of(join).Pending().Sum(message => message.Channel == "First" ? 1 : -1), 0, 1);
        }
        while (!sending.IsCompleted);

        await sending;
        Assert.Equal(2 * Count, join.Pending().Length);
    }

    [Fact]
    public async Task An_object_whose_callers_only_wait_is_idle()
    {
        var buffer = new Buffer<int>();
        await buffer.Idle();
        Task waiting = buffer.TakeAsync().AsTask();
        await buffer.Idle();
        Assert.False(waiting.IsCompleted);
    }

    [Fact]
    public async Task Idleness_waits_for_async_rules_and_for_the_rules_that_they_start()
    {
        var probe = new Probe();
        Gate first = new(), second = new();
        probe.PostAsync(async _ =>
        {
            await first.PassAsync();
            probe.PostAsync(_ => second.PassAsync());
        });
        Task idle = Joins.Of(probe).WhenIdleAsync();
        first.Open();
        await second.Reached;
        Assert.False(idle.IsCompleted);
        second.Open();
        await idle.Soon();
    }

    [Fact]
    public async Task A_rule_that_runs_inside_a_call_is_part_of_that_call()
    {
        var probe = new Probe();
        var gate = new Gate();
        Task call = Threads.Start(() => probe.PostInline(gate.Pass));
        await gate.Reached;
        await probe.Idle();
        Assert.False(call.IsCompleted);
        gate.Open();
        await call;
    }

    private sealed partial class Ranked
    {
        [Join] public partial void A(int n);
        [Join] public partial void B(int n);

        [When("A(1)")]
        private void One() { }

        [When("A(2)")]
        private void Two() { }

        [When("A(_) & A(_)", "B(_)")]
        private void Triple() { }

        [When("B(0)", Priority = 1)]
        private void Urgent() { }
    }

    private sealed partial class Apart
    {
        [Join] public partial void First(int n);
        [Join] public partial void Second(int n);
    }
}
