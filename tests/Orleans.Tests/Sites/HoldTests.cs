namespace JoinGen.Orleans.Tests;

/// <summary>State for each key, borrowing and dropping, across crashes.</summary>
public sealed class HoldTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    private World World => cluster.World;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task An_interrupted_claim_holds_its_key_again()
    {
        JoinClient<Accounts> accounts = cluster.Client<Accounts>();
        World.Hang();
        await accounts.Open(1).Soon();
        Assert.Equal("open 1", await World.Next());

        cluster.Crash();
        var resumed = new TaskCompletionSource();
        World.Then = _ => resumed.Task;
        await accounts.Open(1).Soon();
        Assert.Equal("open 1", await World.Next());
        Assert.Equal("Open(1) in Create Open(1)", await accounts.TextAsync());

        resumed.SetResult();
        Assert.Equal("Open(1) Account(1,10)", await accounts.SettledAsync());
        await Assert.ThrowsAsync<ChannelFullException>(() => accounts.Account(1, 5).Soon());
    }

    [Fact]
    public async Task An_interrupted_transfer_runs_again_and_commits_whole()
    {
        JoinClient<Accounts> accounts = await TwoAccountsAsync();
        World.Hang();
        await accounts.Move(1, 2, 3).Soon();
        Assert.Equal("move 3", await World.Next());

        cluster.Crash();
        World.Mend();
        await accounts.Move(2, 1, 1).Soon();

        Assert.Equal(("move 3", "move 1"), (await World.Next(), await World.Next()));
        Assert.Equal("Account(2,2) Account(1,8)", await accounts.SettledAsync());
    }

    [Fact]
    public async Task A_transfer_whose_failure_is_heard_leaves_both_accounts_as_they_were()
    {
        cluster.OnError = _ => { };
        JoinClient<Accounts> accounts = await TwoAccountsAsync();
        World.Then = _ => Task.FromException(new IOException());
        await accounts.Move(1, 2, 3).Soon();

        Assert.Equal("Account(1,10) Account(2,0)", await accounts.SettledAsync());
        cluster.Crash();
        Assert.Equal("Account(1,10) Account(2,0)", await accounts.TextAsync());
    }

    [Fact]
    public async Task A_dropped_message_leaves_the_store_and_a_borrowed_one_stays_and_counts()
    {
        JoinClient<Sensors> sensors = cluster.Client<Sensors>();
        await sensors.Reading(1, 5).Soon();
        await sensors.Reading(1, 6).Soon();
        cluster.Crash();
        Assert.Equal("Reading(1,6)", await sensors.TextAsync());

        World.Hang();
        await sensors.Link(1).Soon();
        Assert.Equal("upload 6", await World.Next());
        cluster.Crash();
        var resumed = new TaskCompletionSource();
        World.Then = _ => resumed.Task;
        await Assert.ThrowsAsync<ChannelFullException>(() => sensors.Link(1).Soon());

        resumed.SetResult();
        Assert.Equal("Link(1)", await sensors.SettledAsync());
    }

    [Fact]
    public async Task Durations_from_messages_static_fields_and_chains_come_due_in_order_after_a_crash()
    {
        JoinClient<Reminders> reminders = cluster.Client<Reminders>();
        await reminders.Own("late", TimeSpan.FromMinutes(11)).Soon();
        await reminders.Row(1).Soon();
        await reminders.Row(2).Soon();
        await reminders.Graced().Soon();
        await reminders.Own("early", TimeSpan.FromMinutes(5)).Soon();
        cluster.Clock.Advance(TimeSpan.FromMinutes(3));

        foreach (string expected in new[] { "early", "grace", "rows 3", "late" })
        {
            cluster.Crash();
            await reminders.SettledAsync();
            cluster.Clock.Advance(TimeSpan.FromMinutes(2));
            Assert.Equal(expected, await World.Next());
            await reminders.SettledAsync();
        }

        Assert.Equal("", await reminders.TextAsync());
    }

    [Fact]
    public async Task A_rule_that_stops_on_its_callers_token_cancels_it_and_keeps_the_state()
    {
        JoinClient<Fetcher> fetcher = cluster.Client<Fetcher>();
        using var source = new CancellationTokenSource();
        World.Hang();
        Task<int> first = fetcher.Fetch(source.Token);
        Assert.Equal("fetch", await World.Next());

        await source.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first.Soon());
        Assert.True(first.IsCanceled);

        World.Mend();
        Assert.Equal(1, await fetcher.Fetch().Soon());
    }

    private async Task<JoinClient<Accounts>> TwoAccountsAsync()
    {
        JoinClient<Accounts> accounts = cluster.Client<Accounts>();
        await accounts.Account(1, 10).Soon();
        await accounts.Account(2, 0).Soon();
        return accounts;
    }
}
