using System.Diagnostics;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Running;

/// <summary>Inline rules that no call has started, and threads that block with rules still to run.</summary>
public sealed partial class InlineTests
{
    private readonly FakeTimeProvider clock = new();
    private readonly Gate gate = new();

    [Fact]
    public async Task A_backlog_of_failures_does_not_nest_through_the_state_that_is_put_back()
    {
        var log = new ErrorLog();
        var subject = new Subject(log.Options);
        List<int> depths = [];
        for (int i = 0; i < 300; i++)
        {
            subject.Job(() =>
            {
                depths.Add(new StackTrace().GetFrames().Count(frame => frame.GetMethod()!.Name == "End"));
                throw new PlannedException();
            });
        }

        await Threads.Start(subject.Ready);

        Assert.Equal((300, 300), (depths.Count, log.Failures.Count));
        Assert.InRange(depths.Max(), 0, 17);
        Assert.Equal(["Ready()"], subject.Pending());
    }

    [Fact]
    public async Task A_failed_rules_caller_hears_before_the_inline_rule_that_its_state_fires()
    {
        var subject = new Subject(new JoinOptions());
        Task failed = subject.Ask(() => throw new PlannedException());
        subject.Job(gate.Pass);
        subject.Ready();

        await gate.Reached;
        await Assert.ThrowsAsync<PlannedException>(failed.Soon);
        gate.Open();
    }

    [Fact]
    public async Task Closing_waits_for_an_inline_rule_that_a_timer_started()
    {
        var subject = new Subject(new JoinOptions { TimeProvider = clock });
        subject.Later(() =>
        {
            gate.Pass();
            subject.Job(() => { });
        });
        Task timer = Threads.Start(() => clock.Advance(TimeSpan.FromSeconds(1)));
        await gate.Reached;
        Task<IReadOnlyList<PendingMessage>> closing = Joins.Of(subject).CloseAsync();

        gate.Open();
        Assert.Equal("Job", Assert.Single(await closing.Soon()).Channel);
        await timer;
    }

    [Fact]
    public async Task An_inline_rule_that_a_timer_started_may_block_on_another_timeout()
    {
        var subject = new Subject(new JoinOptions());
        var done = new TaskCompletionSource<int>();
        subject.Later(() => done.SetResult(subject.GiveUp()));
        Assert.Equal(-1, await done.Task.Soon());
    }

    [Fact]
    public async Task A_cancelled_caller_does_not_wait_for_the_inline_rule_that_its_leaving_fires()
    {
        var subject = new Subject(new JoinOptions());
        using var source = new CancellationTokenSource();
        Task cancelled = subject.Hold(source.Token);
        subject.WhenFree(() =>
        {
            gate.Pass();
            throw new PlannedException();
        });
        Task cancelling = Threads.Start(source.Cancel);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(cancelled.Soon);
        Task closing = subject.Close();
        gate.Open();
        await Assert.ThrowsAsync<JoinFaultedException>(() => closing);
        await cancelling;
    }

    [Fact]
    public async Task An_inline_rule_may_block_on_another_that_the_same_event_fired()
    {
        var subject = new Subject(new JoinOptions());
        var buffer = new Buffer<int>();
        using var source = new CancellationTokenSource();
        int taken = 0;
        _ = subject.Hold(source.Token);
        subject.WhenFree(() => taken = buffer.Take());
        subject.WhenFree(() => buffer.Put(5));

        await Threads.Start(source.Cancel);
        Assert.Equal(5, taken);
    }

    [Fact]
    public async Task A_rule_on_the_pool_may_block_on_the_rule_that_it_has_just_fired()
    {
        var probe = new Probe();
        var buffer = new Buffer<int>();
        var taken = new TaskCompletionSource<int>();
        probe.Post(() =>
        {
            probe.Post(() => buffer.Put(5));
            taken.SetResult(buffer.Take());
        });
        Assert.Equal(5, await taken.Task.Soon());
    }

    private sealed partial class Subject(JoinOptions options)
    {
        [Join] public partial void Job(Action body);
        [Join] public partial Task Ask(Action body);
        [Join(State = true)] public partial void Ready();
        [Join] public partial void Later(Action body);
        [Join] public partial int GiveUp();
        [Join] public partial Task Hold(CancellationToken cancellationToken);
        [Join] public partial void WhenFree(Action body);
        [Join] private partial void Never();

        [When("Job(body) & Ready()", Inline = true), When("Ask(body) & Ready()")]
        private void Work(Action body)
        {
            body();
            Ready();
        }

        [When("Later(body) after 5ms", Inline = true), When("WhenFree(body) & !Hold()", Inline = true)]
        private static void Run(Action body) => body();

        [When("GiveUp() after 10ms"), When("GiveUp() & Later(_) & Never()")]
        private static int Nothing() => -1;

        [When("Hold() & Never()")]
        private static void Unreached() { }
    }
}
