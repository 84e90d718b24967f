using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Failure;

public sealed partial class DrainTests
{
    private readonly Probe probe = new();
    private readonly Gate gate = new();

    [Fact]
    public async Task A_drain_lets_partial_batches_go_and_hurries_nothing_else()
    {
        var pipeline = new Pipeline(new JoinOptions { TimeProvider = new FakeTimeProvider() });
        Enumerable.Range(0, 5).ToList().ForEach(pipeline.Row);
        pipeline.Exact(1);
        pipeline.Exact(2);
        pipeline.Lone(3);

        Assert.Equal(["Exact(1)", "Exact(2)", "Lone(3)", "Total(5)"], (await Joins.Of(pipeline).DrainAsync().Soon()).Texts());
        Assert.Equal(5, pipeline.Saved);
        Assert.Throws<ObjectDisposedException>(() => pipeline.Row(6));
    }

    [Fact]
    public async Task A_drain_accepts_calls_and_goes_on_matching_until_no_rule_runs()
    {
        probe.PostAsync(async _ =>
        {
            await gate.PassAsync();
            probe.Ticket(1);
        });
        Task<IReadOnlyList<PendingMessage>> drained = Joins.Of(probe).DrainAsync();
        Task<object?> served = probe.CallJoined(() => "served");
        Task<object?> unserved = probe.CallJoined(() => "never");
        Assert.False(drained.IsCompleted);

        gate.Open();
        Assert.Empty(await drained.Soon());
        Assert.Equal("served", await served.Soon());
        await Assert.ThrowsAsync<ObjectDisposedException>(unserved.Soon);
    }

    [Theory]
    [InlineData("inline")]
    [InlineData("blocking")]
    [InlineData("joined")]
    public async Task A_drain_waits_for_a_rule_inside_a_call(string how)
    {
        bool hasFollowed = false;
        object? Body()
        {
            gate.Pass();
            probe.Post(() => hasFollowed = true);
            return null;
        }

        Task call = Threads.Start(() =>
        {
            if (how == "inline")
            {
                probe.PostInline(() => Body());
            }
            else if (how == "blocking")
            {
                probe.Block(Body);
            }
            else
            {
                probe.Ticket(1);
                probe.CallJoined(Body);
            }
        });
        await gate.Reached;
        await probe.Idle();
        Task<IReadOnlyList<PendingMessage>> drained = Joins.Of(probe).DrainAsync();
        probe.Ticket(2);

        gate.Open();
        Assert.Equal(["Ticket(2)"], (await drained.Soon()).Texts());
        Assert.True(hasFollowed);
        await call;
    }

    [Fact]
    public async Task A_state_that_is_put_back_is_matched_before_the_drain_ends()
    {
        var scheduler = new ManualScheduler();
        var log = new ErrorLog();
        var pipeline = new Pipeline(new JoinOptions { Scheduler = scheduler, OnError = log.Failures.Enqueue });
        new[] { -1, 1, 1, 1, 1 }.ToList().ForEach(pipeline.Row);

        Task<IReadOnlyList<PendingMessage>> drained = Joins.Of(pipeline).DrainAsync();
        scheduler.RunAll();

        Assert.Equal(["Total(2)"], (await drained.Soon()).Texts());
        Assert.Equal((1, 2), (log.Failures.Count, pipeline.Saved));
    }

    [Fact]
    public async Task Cancelling_a_drain_closes_and_returns_what_is_left()
    {
        using var source = new CancellationTokenSource();
        probe.PostAsync(closing => Task.Delay(Timeout.Infinite, closing));
        probe.Ticket(1);
        Task<IReadOnlyList<PendingMessage>> drained = Joins.Of(probe).DrainAsync(source.Token);
        Assert.False(drained.IsCompleted);

        await source.CancelAsync();
        Assert.Equal(["PostAsync", "Ticket"], (await drained.Soon()).Select(message => message.Channel));
        Assert.Same(await drained, await Joins.Of(probe).CloseAsync());
        Assert.Same(await drained, await Joins.Of(probe).DrainAsync());
        Assert.Equal(2, probe.Pending().Length);
    }

    [Fact]
    public async Task A_fault_ends_a_drain_and_fails_Completion_at_once()
    {
        probe.PostAsync(_ => gate.PassAsync());
        Task completion = Joins.Of(probe).Completion;
        Task drained = Joins.Of(probe).DrainAsync();

        probe.PostInline(() => throw new PlannedException());

        Assert.IsType<PlannedException>(Assert.IsType<JoinFaultedException>(completion.Exception?.InnerException).InnerException);
        await Assert.ThrowsAsync<JoinFaultedException>(drained.Soon);
        await Assert.ThrowsAsync<JoinFaultedException>(() => Joins.Of(probe).DrainAsync().Soon());
        gate.Open();
    }

    [Fact]
    public async Task Completion_ends_when_the_object_has_closed()
    {
        probe.PostAsync(_ => gate.PassAsync());
        Task completion = Joins.Of(probe).Completion;
        Task closing = probe.Close();
        Assert.False(completion.IsCompleted);

        gate.Open();
        await closing;
        Assert.True(completion.IsCompletedSuccessfully);

        var other = new Probe();
        await other.Close();
        Assert.True(Joins.Of(other).Completion.IsCompletedSuccessfully);
    }

    [Fact]
    public async Task Closing_waits_for_a_rule_inside_a_call_that_may_give_back_its_messages()
    {
        var stoppable = new Stoppable();
        stoppable.Value(1);
        Task call = Threads.Start(() => stoppable.Job(gate));
        await gate.Reached;
        Task<IReadOnlyList<PendingMessage>> closing = Joins.Of(stoppable).CloseAsync();

        gate.Open();
        Assert.Equal(["Job", "Value"], (await closing.Soon()).Select(message => message.Channel));
        await call;
    }

    [Fact]
    public async Task A_reply_is_good_for_as_long_as_its_rule_runs()
    {
        var stoppable = new Stoppable();
        Task<int> answered = stoppable.Ask(gate), forgotten = stoppable.Ask(gate);
        Task closing = stoppable.Close();
        Assert.False(answered.IsCompleted || forgotten.IsCompleted);

        gate.Open();
        Assert.Equal(1, await answered.Soon());
        await Assert.ThrowsAsync<ObjectDisposedException>(forgotten.Soon);
        await closing;
    }

    private sealed partial class Pipeline
    {
        private readonly JoinOptions options;

        public Pipeline(JoinOptions options)
        {
            this.options = options;
            Total(0);
        }

        public int Saved { get; private set; }

        [Join] public partial void Row(int row);
        [Join] public partial void Exact(int n);
        [Join] public partial void Lone(int n);
        [Join] private partial void Counted(int count);

        [When("Row(rows){3}")]
        [When("Row(rows){1,3} after 1h")]
        private void Count(IReadOnlyList<int> rows) => Counted(rows.Contains(-1) ? -1 : rows.Count);

        // A second stage, whose messages arrive during the drain.
        [When("Counted(counts){1,1000} after 1h")]
        private void Sum(IReadOnlyList<int> counts) => counts.ToList().ForEach(Summed);

        [Join] private partial void Summed(int count);
        [Join(State = true)] private partial void Total(int total);

        [When("Summed(count) & Total(total)")]
        private void Save(int count, int total)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(count);
            Total(Saved = total + count);
        }

        [When("Exact(_){2} after 1h"), When("Lone(_) after 1h")]
        private static void Expire() { }
    }

    private sealed partial class Stoppable
    {
        [Join] public partial void Job(Gate gate);
        [Join(State = true)] public partial void Value(int n);
        [Join] public partial Task<int> Ask(Gate gate);

        [When("Job(gate) & Value(_)", Inline = true)]
        private static void Work(Gate gate, CancellationToken closing)
        {
            gate.Pass();
            closing.WaitHandle.WaitOne();
            closing.ThrowIfCancellationRequested();
        }

        [When("Ask(gate){2} -> callers")]
        private static async Task Answer(Gate gate, IReadOnlyList<Reply<int>> callers)
        {
            await gate.PassAsync();
            callers[0].Return(1);
        }
    }
}
