using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

public sealed class OutboxTests : IDisposable
{
    private readonly FakeCluster cluster = new();
    private readonly JoinClient<Relay> relay;
    private readonly JoinClient<Tray> tray;

    public OutboxTests()
    {
        relay = cluster.Client<Relay>();
        tray = cluster.Client<Tray>();
    }

    private World World => cluster.World;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task An_attempt_that_does_not_commit_or_that_throws_sends_nothing()
    {
        World.Then = _ => Task.FromException(new IOException());
        await Assert.ThrowsAsync<IOException>(() => relay.PassNow("thrown").Soon());
        await World.Next();
        World.Hang();
        await relay.Pass("once").Soon();
        await World.Next();
        Assert.Equal("", await tray.TextAsync());

        cluster.Crash();
        World.Mend();
        await relay.WhenAsync(messages => messages.Count == 0);
        Assert.Equal("Note(\"once\")", await tray.TextAsync());
    }

    [Fact]
    public async Task A_call_whose_delivery_is_never_confirmed_arrives_once_after_any_time()
    {
        cluster.Network = async (attempt, deliver) =>
            await deliver(attempt) is var outcome && attempt.Intent == Intent.Deliver ? throw new TimeoutException("No answer.") : outcome;
        await relay.PassNow("a").Soon();
        StoredMessage waiting = Assert.Single(await relay.WhenAsync(messages => messages[0].Problem is not null));
        Assert.Equal(("Note(\"a\")", "tray \"a\"", "No answer."), ($"{waiting}", waiting.Recipient, waiting.Problem));
        Assert.Equal("a", await tray.Take().Soon());

        cluster.Crash();
        cluster.Clock.Advance(TimeSpan.FromDays(400));
        cluster.Network = (attempt, deliver) => deliver(attempt);
        await cluster.TickRemindersAsync();
        await relay.WhenAsync(messages => messages.Count == 0);
        Assert.Equal("", await tray.TextAsync());
    }

    [Fact]
    public async Task A_full_receiver_delays_calls_in_their_order_and_one_may_be_discarded()
    {
        foreach (char note in "abcdef")
        {
            await relay.PassNow($"{note}").Soon();
        }

        IReadOnlyList<StoredMessage> waiting = await relay.WhenAsync(messages => messages is [{ Problem: not null }, _, _]);
        Assert.Equal("Note(\"d\")", $"{waiting[0]}");
        await relay.DiscardAsync(waiting[0]).Soon();
        await relay.DiscardAsync(waiting[0]).Soon();

        foreach (char note in "abcef")
        {
            Assert.Equal($"{note}", await tray.Take().Soon());
        }
    }

    [Fact]
    public async Task Anywhere_else_it_is_an_error()
    {
        Assert.Contains("outside any running rule", (await Assert.ThrowsAsync<InvalidOperationException>(() => tray.OnCommit().Note("a"))).Message);
        Assert.Contains("has a reply", (await Assert.ThrowsAsync<InvalidOperationException>(() => relay.AskThrough().Soon())).Message);
        Assert.Throws<InvalidOperationException>(() => tray.OnCommit().WithId("1"));
        await Assert.ThrowsAsync<InvalidOperationException>(() => tray.OnCommit().DeleteAsync());

        var ruleHasEnded = new TaskCompletionSource();
        World.Then = _ => ruleHasEnded.Task;
        await relay.PassLate().Soon();
        ruleHasEnded.SetResult();
        await World.Next();
        Assert.Contains("outside any running rule", await World.Next());
    }

    [Fact]
    public async Task A_deleted_senders_successor_is_not_taken_for_it()
    {
        await relay.PassNow("old").Soon();
        Assert.Equal("old", await tray.Take().Soon());
        await relay.DeleteAsync().Soon();
        await relay.PassNow("new").Soon();

        Assert.Equal("new", await tray.Take().Soon());
    }
}
