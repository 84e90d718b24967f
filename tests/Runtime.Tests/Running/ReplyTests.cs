namespace JoinGen.Runtime.Tests.Running;

public sealed partial class ReplyTests
{
    private readonly Desk desk = new();

    [Fact]
    public async Task A_reply_answers_one_caller_and_the_result_the_other()
    {
        Task<string> first = desk.Swap("a"), second = desk.Swap("b");
        Assert.Equal(("b", "a"), (await first.Soon(), await second.Soon()));
    }

    [Fact]
    public async Task A_stored_reply_answers_later_and_keeps_no_rule_running()
    {
        (Task<int> call, Reply<int> reply) = Ask();
        await desk.Idle();
        Assert.False(call.IsCompleted);
        Assert.Empty(desk.Pending());
        reply.Return(7);
        Assert.Equal(7, await call);
    }

    [Fact]
    public async Task A_stored_reply_wakes_a_blocked_caller()
    {
        var stored = new TaskCompletionSource<Reply<int>>(TaskCreationOptions.RunContinuationsAsynchronously);
        Task<int> call = Threads.Start(() => desk.Block(stored.SetResult));
        (await stored.Task.Soon()).Return(7);
        Assert.Equal(7, await call);
    }

    [Fact]
    public async Task Throw_fails_the_caller_and_not_the_object()
    {
        (Task<int> call, Reply<int> reply) = Ask();
        Assert.Throws<ArgumentNullException>(() => reply.Throw(null!));
        reply.Throw(new PlannedException());
        await Assert.ThrowsAsync<PlannedException>(() => call);
        await desk.Idle();
    }

    [Fact]
    public async Task A_reply_without_a_value_returns_or_throws()
    {
        Reply first = default, second = default;
        Task released = desk.Wait(reply => first = reply), failed = desk.Wait(reply => second = reply);
        Assert.False(released.IsCompleted);
        first.Return();
        second.Throw(new PlannedException());
        await released.Soon();
        await Assert.ThrowsAsync<PlannedException>(failed.Soon);
        Assert.Throws<InvalidOperationException>(first.Return);
    }

    [Fact]
    public void A_second_use_throws_and_does_not_answer_the_next_caller()
    {
        Reply<int> old = default;
        Assert.Equal(1, desk.Block(reply => (old = reply).Return(1)));
        Assert.Equal(2, desk.Block(reply =>
        {
            Assert.Throws<InvalidOperationException>(() => old.Return(-1));
            Assert.Throws<InvalidOperationException>(() => old.Throw(new PlannedException()));
            reply.Return(2);
        }));
    }

    [Fact]
    public void A_default_reply_says_that_it_has_no_caller() => Assert.Throws<InvalidOperationException>(() => default(Reply<int>).Return(1));

    [Fact]
    public async Task A_reply_lets_its_caller_go_before_the_rule_ends()
    {
        var gate = new Gate();
        await desk.Early(gate).Soon();
        Task idle = Joins.Of(desk).WhenIdleAsync();
        Assert.False(idle.IsCompleted);
        gate.Open();
        await idle.Soon();
    }

    [Fact]
    public async Task Closing_fails_an_unanswered_reply_whose_first_use_then_does_nothing()
    {
        (Task<int> call, Reply<int> reply) = Ask();
        await desk.Close();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => call);
        reply.Return(1);
        Assert.Throws<InvalidOperationException>(() => reply.Return(2));
    }

    [Fact]
    public async Task Closing_fails_a_reply_that_is_stored_after_it_began()
    {
        var gate = new Gate();
        Task<int> call = Threads.Start(() => desk.Block(_ => gate.Pass()));
        await gate.Reached;
        await desk.Close();
        gate.Open();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => call);
    }

    [Fact]
    public async Task Faulting_fails_an_unanswered_reply_whose_first_use_then_does_nothing()
    {
        (Task<int> call, Reply<int> reply) = Ask();
        desk.Break();
        await Assert.ThrowsAsync<JoinFaultedException>(() => call);
        reply.Throw(new PlannedException());
        Assert.Throws<InvalidOperationException>(() => reply.Return(2));
    }

    [Fact]
    public async Task A_rules_exception_goes_to_the_caller_of_its_unanswered_reply()
    {
        await Assert.ThrowsAsync<PlannedException>(() => desk.Ask(_ => throw new PlannedException()).Soon());
        await desk.Idle();
    }

    [Fact]
    public async Task An_exception_after_the_last_reply_faults_the_object()
    {
        Assert.Equal(1, await desk.Ask(reply =>
        {
            reply.Return(1);
            throw new PlannedException();
        }).Soon());
        await Assert.ThrowsAsync<JoinFaultedException>(desk.Idle);
    }

    private (Task<int> Call, Reply<int> Reply) Ask()
    {
        Reply<int> stored = default;
        Task<int> call = desk.Ask(reply => stored = reply).Soon();
        return (call, stored);
    }

    private sealed partial class Desk
    {
        [Join] public partial Task<string> Swap(string value);
        [Join] public partial ValueTask<int> Ask(Action<Reply<int>> use);
        [Join] public partial int Block(Action<Reply<int>> use);
        [Join] public partial Task Wait(Action<Reply> use);
        [Join] public partial Task Early(Gate gate);
        [Join] public partial void Break();

        [When("Swap(a) -> first & Swap(b)")]
        private string Exchange(string a, string b, Reply<string> first)
        {
            first.Return(b);
            return a;
        }

        [When("Ask(use) -> reply"), When("Block(use) -> reply")]
        private void Hand(Action<Reply<int>> use, Reply<int> reply) => use(reply);

        [When("Wait(use) -> reply")]
        private void HandWithoutValue(Action<Reply> use, Reply reply) => use(reply);

        [When("Early(gate) -> reply")]
        private Task GoOn(Gate gate, Reply reply)
        {
            reply.Return();
            return gate.PassAsync();
        }

        [When("Break()")]
        private void Fail() => throw new PlannedException();
    }
}
