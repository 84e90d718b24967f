namespace JoinGen.Orleans.Tests;

public sealed class PoisonTests : IDisposable
{
    private readonly FakeCluster cluster = new();
    private readonly JoinClient<Till> till;
    private readonly JoinClient<Mailbox> receipts;

    public PoisonTests()
    {
        till = cluster.Client<Till>();
        receipts = cluster.Client<Mailbox>("receipts");
        cluster.World.Then = deed => deed == "pay 13" ? Task.FromException(new IOException("Unlucky.")) : Task.CompletedTask;
    }

    public void Dispose() => cluster.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task After_its_last_attempt_a_message_is_set_aside_and_the_object_goes_on(bool hasOnError)
    {
        int heard = 0;
        cluster.OnError = hasOnError ? _ => Interlocked.Increment(ref heard) : null;
        await till.Pay(13).Soon();
        await till.Pay(5).Soon();
        await WhenPausedAsync("00:00:01");

        // The count survives, so the next pause is the second.
        cluster.Crash();
        await WhenPausedAsync("00:00:02");
        cluster.Clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal("5", await receipts.Take().Soon());

        cluster.Crash();
        StoredMessage aside = (await till.PendingAsync().Soon())[0];
        Assert.Equal(("Pay(13)", "IOException: Unlucky.", null), ($"{aside}", aside.Problem, aside.Rule));
        Assert.Equal(5, await till.Read().Soon());
        Assert.Equal(hasOnError ? 3 : 0, heard);
        Assert.Equal("", await receipts.TextAsync());
    }

    [Fact]
    public async Task Retrying_and_discarding_may_be_repeated()
    {
        StoredMessage first = await SetAsideAsync();
        await till.DiscardAsync(first).Soon();
        StoredMessage second = await SetAsideAsync();
        await till.DiscardAsync(first).Soon();
        await till.RetryAsync(first).Soon();
        Assert.Contains("Pay(13)", await till.TextAsync());

        cluster.World.Mend();
        await Task.WhenAll(till.RetryAsync(second), till.RetryAsync(second)).Soon();
        Assert.Equal("13", await receipts.Take().Soon());
        cluster.Crash();
        await till.RetryAsync(second).Soon();

        Assert.Equal(13, await till.Read().Soon());
        Assert.DoesNotContain(cluster.Storage.Texts.Values, text => text.Contains("Unlucky"));
    }

    [Theory]
    [InlineData(true, 5)]
    [InlineData(false, 18)]
    public async Task A_message_whose_rule_waits_to_run_again_can_be_discarded_or_tried_now(bool discards, int balance)
    {
        await till.Pay(13).Soon();
        await till.Pay(5).Soon();
        await WhenPausedAsync("00:00:01");
        StoredMessage stuck = (await till.PendingAsync().Soon()).First(message => message.Channel == "Pay");
        cluster.World.Mend();
        await (discards ? till.DiscardAsync(stuck) : till.RetryAsync(stuck)).Soon();

        await till.WhenAsync(messages => messages.All(message => message.Channel != "Pay"));
        Assert.Equal(balance, await till.Read().Soon());
    }

    [Fact]
    public async Task Only_an_objects_own_messages_with_a_problem_can_be_repaired()
    {
        StoredMessage aside = await SetAsideAsync();
        StoredMessage sound = (await till.PendingAsync().Soon())[^1];

        await Assert.ThrowsAsync<ArgumentException>(() => till.DiscardAsync(sound));
        await Assert.ThrowsAsync<ArgumentException>(() => cluster.Client<Till>("b").DiscardAsync(aside));
    }

    [Fact]
    public async Task Discarding_a_state_that_cannot_be_read_lets_the_constructor_start_it()
    {
        await cluster.Client<Wallet>().Deposit(100).Soon();
        await cluster.Client<Wallet>().SettledAsync();
        JoinClient<WalletRetyped> wallet = cluster.Client<WalletRetyped>();
        cluster.Crash();
        await wallet.Deposit(5).Soon();
        StoredMessage state = (await wallet.PendingAsync().Soon())[0];

        Assert.Contains("cannot take the message", (await Assert.ThrowsAsync<InvalidOperationException>(() => wallet.RetryAsync(state).Soon())).Message);
        await wallet.DiscardAsync(state).Soon();
        Assert.Equal("5", await wallet.Read().Soon());
    }

    private async Task<StoredMessage> SetAsideAsync()
    {
        cluster.Log.Clear();
        await till.Pay(13).Soon();
        foreach (int seconds in new[] { 1, 2 })
        {
            await WhenPausedAsync($"00:00:0{seconds}");
            cluster.Clock.Advance(TimeSpan.FromSeconds(seconds));
        }

        return (await till.WhenAsync(messages => messages[0] is { Problem: not null, Rule: null }))[0];
    }

    /// <summary>The second look waits for the write that has the count.</summary>
    private async Task WhenPausedAsync(string length)
    {
        await till.WhenAsync(_ => cluster.Log.Any(line => line.Contains($"runs again in {length}")));
        await till.PendingAsync().Soon();
    }
}
