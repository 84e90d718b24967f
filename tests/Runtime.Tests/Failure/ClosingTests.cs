namespace JoinGen.Runtime.Tests.Failure;

public sealed partial class ClosingTests
{
    private readonly Probe probe = new();
    private readonly Gate gate = new();

    [Fact]
    public async Task Closing_fails_waiting_callers_and_returns_only_the_one_way_messages()
    {
        var pair = new Pair();
        pair.Left(1);
        pair.Left(2);
        Task waiting = pair.Get();
        Assert.Equal(["Left(1)", "Left(2)"], await pair.Close());
        await Assert.ThrowsAsync<ObjectDisposedException>(waiting.Soon);
        Assert.Equal(["Left(1)", "Left(2)"], await pair.Close());
        Assert.Equal(["Left(1)", "Left(2)"], pair.Pending());
    }

    [Fact]
    public async Task Closing_wakes_a_blocked_caller()
    {
        Task blocked = Threads.Start(() => probe.BlockJoined(() => 1));
        Waiting.Until(() => probe.Pending().Length == 1);
        Assert.Empty(await probe.Close());
        await Assert.ThrowsAsync<ObjectDisposedException>(() => blocked);
    }

    [Fact]
    public async Task Until_it_completes_one_way_calls_are_accepted_and_nothing_matches()
    {
        probe.PostAsync(_ => gate.PassAsync());
        Task waiting = probe.CallJoined(() => 1);
        Task<IReadOnlyList<PendingMessage>> closing = Joins.Of(probe).CloseAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(waiting.Soon);

        int ran = 0;
        probe.Post(() => ran++);
        probe.PostInline(() => ran++);
        probe.PostJoined(() => ran++);
        probe.Ticket(1);
        await Assert.ThrowsAsync<ObjectDisposedException>(probe.Call(() => ran++).Soon);
        await Assert.ThrowsAsync<ObjectDisposedException>(probe.CallJoined(() => ran++).Soon);
        Assert.False(closing.IsCompleted);

        gate.Open();
        Assert.Equal(["Post", "PostInline", "PostJoined", "Ticket"], (await closing.Soon()).Select(message => message.Channel).Order(StringComparer.Ordinal));
        Assert.Equal(0, ran);
    }

    [Fact]
    public async Task After_it_completes_every_call_throws()
    {
        Assert.Empty(await probe.Close());
        Assert.Throws<ObjectDisposedException>(() => probe.Ticket(1));
        Assert.Throws<ObjectDisposedException>(() => probe.Post(() => { }));
        Assert.Throws<ObjectDisposedException>(() => probe.PostInline(() => { }));
        Assert.Throws<ObjectDisposedException>(() => probe.Block(() => 1));
        Assert.Throws<ObjectDisposedException>(() => probe.BlockJoined(() => 1));
        await Assert.ThrowsAsync<ObjectDisposedException>(probe.Call(() => 1).Soon);
        await Assert.ThrowsAsync<ObjectDisposedException>(probe.CallJoined(() => 1).Soon);
        Assert.Empty(probe.Pending());
        await probe.Idle();
    }

    [Fact]
    public async Task A_closed_object_accepts_a_state_message()
    {
        var pair = new Pair();
        await pair.Close();
        pair.Value(1);
        Assert.Equal(["Value(1)"], pair.Pending());
    }

    [Fact]
    public async Task A_running_rule_still_answers_its_caller_and_what_it_sends_is_returned()
    {
        Task<object?> call = probe.CallAsync(async _ =>
        {
            await gate.PassAsync();
            probe.Ticket(1);
            return "done";
        });
        Task<string[]> closing = probe.Close();
        gate.Open();
        Assert.Equal("done", await call.Soon());
        Assert.Equal(["Ticket(1)"], await closing);
    }

    [Fact]
    public async Task A_rule_that_was_queued_still_runs()
    {
        var scheduler = new ManualScheduler();
        var queued = new Probe(scheduler.Options);
        queued.Post(() => queued.Ticket(1));
        Task<string[]> closing = queued.Close();
        scheduler.RunAll();
        Assert.Equal(["Ticket(1)"], await closing);
    }

    [Fact]
    public async Task A_rule_that_stops_on_the_closing_token_has_not_failed_and_its_message_comes_back()
    {
        var log = new ErrorLog();
        var heard = new Probe(log.Options);
        foreach (Probe join in new[] { probe, heard })
        {
            join.PostAsync(closing => Task.Delay(Timeout.Infinite, closing));
            join.PostAsync(async closing =>
            {
                using var linked = CancellationTokenSource.CreateLinkedTokenSource(closing);
                await Task.Delay(Timeout.Infinite, linked.Token);
            });
            Assert.Equal(["PostAsync", "PostAsync"], (await Joins.Of(join).CloseAsync().Soon()).Select(message => message.Channel));
        }

        Assert.Empty(log.Failures);
    }

    [Fact]
    public async Task A_rule_that_stops_on_the_closing_token_gives_back_its_state_and_fails_its_caller()
    {
        var pair = new Pair();
        pair.Value(1);
        Task call = pair.Get();
        Assert.Equal(["Value(1)"], await pair.Close());
        await Assert.ThrowsAsync<ObjectDisposedException>(call.Soon);
    }

    [Theory]
    [InlineData(typeof(PlannedException))]
    [InlineData(typeof(OperationCanceledException))]
    public async Task A_rule_without_the_token_that_throws_while_closing_faults_the_object(Type type)
    {
        probe.PostInlineAsync(async () =>
        {
            await gate.PassAsync();
            throw (Exception)Activator.CreateInstance(type)!;
        });
        Task closing = probe.Close();
        gate.Open();
        Assert.IsType(type, (await Assert.ThrowsAsync<JoinFaultedException>(() => closing)).InnerException);
    }

    [Fact]
    public async Task An_inline_rule_that_fails_unheard_after_closing_fails_the_call_that_ran_it()
    {
        Task call = Threads.Start(() => probe.PostInline(() =>
        {
            gate.Pass();
            throw new PlannedException();
        }));
        await gate.Reached;
        await probe.Close();
        gate.Open();
        await Assert.ThrowsAsync<PlannedException>(() => call);
    }

    [Fact]
    public async Task A_rule_may_begin_closing_its_own_object()
    {
        var closing = (Task<string[]>)(await probe.Call(probe.Close).Soon())!;
        Assert.Empty(await closing);
    }

    private sealed partial class Pair
    {
        [Join(State = true)] public partial void Value(int n);
        [Join] public partial void Left(int n);
        [Join] public partial Task Get();

        [When("Value(n) & Get()")]
        private async Task Linger(int n, CancellationToken closing)
        {
            await Task.Delay(Timeout.Infinite, closing);
            Value(n + 1);
        }
    }
}
