using System.Runtime.CompilerServices;

namespace JoinGen.Runtime.Tests.Failure;

public sealed partial class RuleFailureTests
{
    private readonly ErrorLog log = new();

    public static TheoryData<string> Calls => ["in the call", "blocking", "after an await", "on the pool"];

    public static TheoryData<string> Posts => ["on the pool", "inline", "after an await", "joined", "cancelled by itself"];

    [Theory]
    [MemberData(nameof(Calls))]
    public async Task The_caller_gets_the_exception_with_its_stack_trace_and_the_object_goes_on(string how)
    {
        var probe = new Probe();
        Task call = FailCall(probe, how);
        PlannedException exception = await Assert.ThrowsAsync<PlannedException>(call.Soon);
        Assert.Contains(nameof(Explode), exception.StackTrace, StringComparison.Ordinal);
        await probe.Idle();
        Assert.Equal(1, probe.Block(() => 1));
    }

    [Theory]
    [MemberData(nameof(Calls))]
    public async Task OnError_hears_of_a_failure_that_a_caller_hears_of_too(string how)
    {
        PlannedException exception = await Assert.ThrowsAsync<PlannedException>(FailCall(new Probe(log.Options), how).Soon);
        Assert.Same(exception, Assert.Single(log.Failures).Exception);
    }

    [Theory]
    [MemberData(nameof(Posts))]
    public async Task With_OnError_the_object_goes_on(string how)
    {
        var probe = new Probe(log.Options);
        FailPost(probe, how);
        await probe.Idle();
        Assert.Single(log.Failures);
        Assert.Equal(1, probe.Block(() => 1));
    }

    [Theory]
    [MemberData(nameof(Posts))]
    public async Task A_failure_that_nobody_can_hear_of_faults_the_object(string how)
    {
        var probe = new Probe();
        FailPost(probe, how);
        JoinFaultedException exception = await Assert.ThrowsAsync<JoinFaultedException>(probe.Idle);
        Assert.IsType(how == "cancelled by itself" ? typeof(OperationCanceledException) : typeof(PlannedException), exception.InnerException);
    }

    [Fact]
    public async Task Each_caller_without_a_reply_gets_the_exception_and_OnError_gets_the_rule_and_its_messages()
    {
        var join = new Trio(log.Options);
        Task<int> answered = join.Answered(1);
        Task released = join.Released("two");
        Task<int> last = join.Last();

        Assert.Equal(1, await answered.Soon());
        await Assert.ThrowsAsync<PlannedException>(released.Soon);
        await Assert.ThrowsAsync<PlannedException>(last.Soon);
        RuleFailure failure = Assert.Single(log.Failures);
        Assert.Equal("Meet", failure.Rule.Name);
        Assert.Equal(["Answered(1)", "Last()", "Released(\"two\")"], failure.Messages.Texts());
    }

    [Fact]
    public async Task A_faulted_object_fails_waiting_and_later_calls_and_still_shows_its_messages()
    {
        var probe = new Probe();
        Task waiting = probe.CallJoined(() => 1);
        Task blocked = Threads.Start(() => probe.BlockJoined(() => 1));
        probe.PostJoined(() => { });
        Waiting.Until(() => probe.Pending().Length == 3);
        probe.PostInline(() => Explode());

        Func<Task>[] uses =
        [
            waiting.Soon, blocked.Soon, probe.Call(() => 1).Soon, probe.CallJoined(() => 1).Soon, probe.Idle, probe.Close, probe.Close,
            () => Threads.Start(() => probe.Ticket(1)), () => Threads.Start(() => probe.Post(() => { })), () => Threads.Start(() => probe.Block(() => 1)),
        ];
        foreach (Func<Task> use in uses)
        {
            Assert.IsType<PlannedException>((await Assert.ThrowsAsync<JoinFaultedException>(use)).InnerException);
        }

        Assert.Equal("PostJoined", Assert.Single(Joins.Of(probe).Pending()).Channel);
    }

    [Fact]
    public async Task A_fault_ends_the_wait_for_idleness_and_later_failures_are_kept()
    {
        var probe = new Probe();
        var gate = new Gate();
        probe.PostAsync(async _ =>
        {
            await gate.PassAsync();
            throw new FormatException();
        });
        Task idle = probe.Idle();
        probe.PostInline(() => Explode());
        await Assert.ThrowsAsync<JoinFaultedException>(() => idle);

        gate.Open();
        IReadOnlyList<RuleFailure> failures = [];
        Waiting.Until(() => (failures = Assert.Throws<JoinFaultedException>(() => probe.Ticket(1)).Failures).Count == 2);
        Assert.Equal([typeof(PlannedException), typeof(FormatException)], failures.Select(failure => failure.Exception.GetType()));
    }

    [Fact]
    public async Task An_OnError_that_throws_faults_the_object_with_both_exceptions()
    {
        var probe = new Probe(new JoinOptions { OnError = _ => throw new FormatException() });
        probe.Post(() => Explode());
        JoinFaultedException exception = await Assert.ThrowsAsync<JoinFaultedException>(probe.Idle);
        Assert.Equal(
            [typeof(FormatException), typeof(PlannedException)],
            Assert.IsType<AggregateException>(exception.InnerException).InnerExceptions.Select(inner => inner.GetType()));
    }

    [Fact]
    public async Task OnError_may_call_the_object()
    {
        Probe? probe = null;
        probe = new Probe(new JoinOptions { OnError = _ => probe!.Ticket(2) });
        FailPost(probe, "joined");
        await probe.Idle();
        Assert.Equal(["Ticket(2)"], probe.Pending());
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static object Explode() => throw new PlannedException();

    private static async Task<object?> ExplodeLater(CancellationToken closing)
    {
        await Task.Yield();
        return Explode();
    }

    private static Task FailCall(Probe probe, string how)
    {
        Task call = how switch
        {
            "in the call" => probe.Call(Explode),
            "blocking" => Threads.Start(() => probe.Block(Explode)),
            "after an await" => probe.CallAsync(ExplodeLater),
            _ => probe.CallJoined(Explode),
        };
        probe.Ticket(1);
        return call;
    }

    private static void FailPost(Probe probe, string how)
    {
        probe.Ticket(1);
        Action post = how switch
        {
            "on the pool" => () => probe.Post(() => Explode()),
            "inline" => () => probe.PostInline(() => Explode()),
            "after an await" => () => probe.PostAsync(ExplodeLater),
            "joined" => () => probe.PostJoined(() => Explode()),
            _ => () => probe.Post(() => throw new OperationCanceledException()),
        };
        post();
    }

    private sealed partial class Trio(JoinOptions options)
    {
        [Join] public partial Task<int> Answered(int n);
        [Join] public partial Task Released(string text);
        [Join] public partial Task<int> Last();

        [When("Answered(n) -> reply & Released(_) & Last()")]
        private int Meet(int n, Reply<int> reply)
        {
            reply.Return(n);
            throw new PlannedException();
        }
    }
}
