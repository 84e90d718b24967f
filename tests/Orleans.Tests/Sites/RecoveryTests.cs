namespace JoinGen.Orleans.Tests;

public sealed class RecoveryTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    private World World => cluster.World;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task State_survives_and_the_constructor_starts_it_once()
    {
        JoinClient<Counter> counter = cluster.Client<Counter>();
        await counter.Add(2).Soon();
        cluster.Crash();
        await counter.Add().Soon();
        await cluster.DeactivateAsync();

        Assert.Equal(3, await counter.Get().Soon());
        Assert.Equal("Count(3)", await counter.TextAsync());
    }

    [Fact]
    public async Task The_order_of_a_rule_survives()
    {
        JoinClient<Triage> triage = cluster.Client<Triage>();
        await triage.Patient(1, "cough").Soon();
        await triage.Patient(5, "burn").Soon();
        await triage.Patient(5, "cut").Soon();
        cluster.Crash();

        Assert.Equal(("burn", "cut", "cough"), (await triage.Next().Soon(), await triage.Next().Soon(), await triage.Next().Soon()));
    }

    [Fact]
    public async Task An_interrupted_rule_runs_again_and_what_it_sends_commits_with_what_it_took()
    {
        JoinClient<Orders> orders = cluster.Client<Orders>();
        World.Hang();
        await orders.Placed(1, "lamp").Soon();
        await orders.Paid(1).Soon();
        Assert.Equal("ship lamp", await World.Next());
        Assert.Equal("Placed(1,\"lamp\") in Ship Paid(1) in Ship", await orders.TextAsync());

        cluster.Crash();
        World.Mend();
        await cluster.TickRemindersAsync();
        Assert.Equal("ship lamp", await World.Next());
        Assert.Equal("Shipped(1)", await orders.SettledAsync());
    }

    [Fact]
    public async Task An_interrupted_rule_keeps_its_messages_from_a_better_match()
    {
        JoinClient<Orders> orders = cluster.Client<Orders>();
        World.Hang();
        await orders.Placed(1, "lamp").Soon();
        cluster.Clock.Advance(TimeSpan.FromMinutes(15));
        Assert.Equal("expire lamp", await World.Next());
        await orders.Paid(1).Soon();

        cluster.Crash();
        World.Mend();
        Assert.Equal("Paid(1)", await orders.SettledAsync());
        Assert.Equal("expire lamp", await World.Next());
    }

    [Fact]
    public async Task An_interrupted_rule_has_its_group_and_what_it_read_though_that_is_gone()
    {
        JoinClient<Printer> printer = cluster.Client<Printer>();
        World.Hang();
        await printer.Job(1).Soon();
        await printer.Job(2).Soon();
        await printer.Paper("A4").Soon();
        Assert.Equal("1+2 on A4", await World.Next());
        await printer.Unload().Soon();
        await printer.Job(3).Soon();

        cluster.Crash();
        World.Mend();
        Assert.Equal("Job(3)", await printer.SettledAsync());
        Assert.Equal("1+2 on A4", await World.Next());
    }

    [Fact]
    public async Task Nothing_matches_until_all_the_messages_are_back()
    {
        JoinClient<Printer> printer = cluster.Client<Printer>();
        await printer.Jam(1).Soon();
        await printer.Paper("A4").Soon();
        await printer.Job(1).Soon();
        await printer.Job(2).Soon();
        await printer.Jam(2).Soon();
        await printer.Clear(1).Soon();
        cluster.Crash();

        Assert.Equal("Paper(\"A4\") Job(1) Job(2) Jam(2)", await printer.TextAsync());
        await printer.Clear(2).Soon();
        Assert.Equal("1+2 on A4", await World.Next());
    }

    [Fact]
    public async Task A_deadline_keeps_its_time_and_comes_before_a_later_call()
    {
        JoinClient<Orders> orders = cluster.Client<Orders>();
        await orders.Placed(1, "lamp").Soon();
        cluster.Crash();
        cluster.Clock.Advance(TimeSpan.FromMinutes(15) - TimeSpan.FromTicks(1));
        Assert.Equal("Placed(1,\"lamp\")", await orders.TextAsync());

        cluster.Crash();
        cluster.Clock.Advance(TimeSpan.FromTicks(1));
        await orders.Paid(1).Soon();
        Assert.Equal("expire lamp", await World.Next());
    }

    [Fact]
    public async Task A_reminder_lasts_as_long_as_it_is_needed()
    {
        JoinClient<Orders> orders = cluster.Client<Orders>();
        await orders.Paid(5).Soon();
        Assert.Equal([TimeSpan.FromSeconds(3601)], cluster.Reminders.DueTimes);

        await orders.Placed(1, "lamp").Soon();
        await cluster.DeactivateAsync();
        Assert.Contains(TimeSpan.FromMinutes(15), cluster.Reminders.DueTimes);

        cluster.Clock.Advance(TimeSpan.FromMinutes(15));
        await cluster.TickRemindersAsync();
        Assert.Equal("expire lamp", await World.Next());
        await orders.SettledAsync();
        await cluster.TickRemindersAsync();
        Assert.All(cluster.Reminders.DueTimes, due => Assert.True(due > TimeSpan.FromMinutes(45), "Only the receipts need a reminder."));

        cluster.Clock.Advance(TimeSpan.FromMinutes(46));
        await cluster.TickRemindersAsync();
        Assert.Empty(cluster.Reminders.DueTimes);
    }

    [Fact]
    public async Task A_failure_that_nobody_hears_of_is_undone_reported_and_tried_again()
    {
        JoinClient<Account> account = cluster.Client<Account>();
        World.Then = _ => Task.FromException(new IOException("The bank is shut."));
        await account.Deposit(5).Soon();
        IReadOnlyList<StoredMessage> stuck = await account.WhenAsync(messages => messages[0].Problem is not null);
        Assert.Equal(["Balance(0) IOException: The bank is shut.", "Deposit(5) IOException: The bank is shut."], stuck.Select(message => $"{message} {message.Problem}"));

        World.Mend();
        cluster.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal("Balance(5)", await account.SettledAsync());
        Assert.Contains(cluster.Log, line => line.Contains("OnDeposit") && line.Contains("runs again in 00:00:01"));
    }

    [Fact]
    public async Task A_failure_that_OnError_hears_of_ends_the_rule_as_it_does_in_memory()
    {
        var heard = new TaskCompletionSource<RuleFailure>();
        cluster.OnError = heard.SetResult;
        World.Then = _ => Task.FromException(new IOException("No van."));
        JoinClient<Orders> orders = cluster.Client<Orders>();
        await orders.Placed(1, "lamp").Soon();
        await orders.Paid(1).Soon();

        Assert.Equal("Rule Ship failed on Placed(1, \"lamp\") & Paid(1): IOException: No van.", $"{await heard.Task.Soon()}");
        Assert.Equal("Shipped(1)", await orders.SettledAsync());
    }

    [Fact]
    public async Task An_OnError_that_throws_has_not_heard()
    {
        cluster.OnError = _ => throw new IOException("No log.");
        World.Then = _ => Task.FromException(new IOException("The bank is shut."));
        JoinClient<Account> account = cluster.Client<Account>();
        await account.Deposit(5).Soon();
        Assert.Equal(2, (await account.WhenAsync(messages => messages[0].Problem is not null)).Count);
    }

    [Fact]
    public async Task A_rule_that_stops_on_the_closing_token_runs_again()
    {
        JoinClient<Oddities> oddities = cluster.Client<Oddities>();
        World.Hang();
        await oddities.Work().Soon();
        await World.Next();
        await cluster.DeactivateAsync();

        World.Mend();
        Assert.Equal("", await oddities.SettledAsync());
        Assert.Equal("work", await World.Next());
    }

    [Fact]
    public async Task Deactivation_lets_a_running_rule_commit()
    {
        var end = new TaskCompletionSource();
        World.Then = _ => end.Task;
        JoinClient<Account> account = cluster.Client<Account>();
        await account.Deposit(5).Soon();
        await World.Next();
        Task deactivation = cluster.DeactivateAsync();
        end.SetResult();
        await deactivation;

        World.Hang();
        Assert.Equal("Balance(5)", await account.TextAsync());
    }

    [Fact]
    public async Task Of_two_activations_neither_loses_what_it_has_acknowledged()
    {
        using var rival = new FakeCluster(cluster.Storage);
        for (int i = 0; i < 6; i++)
        {
            await (i % 2 == 0 ? cluster : rival).Client<Counter>().Add().Soon();
        }

        Assert.Equal(6, await cluster.Client<Counter>().Get().Soon());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Each_deposit_counts_once_whichever_writes_a_crash_falls_around(int seed)
    {
        var random = new Random(seed);
        int crashes = 0;
        cluster.Storage.BeforeWrite = cluster.Storage.AfterWrite = async () =>
        {
            await Task.Yield();
            lock (random)
            {
                if (random.Next(16) == 0)
                {
                    crashes++;
                    cluster.Crash();
                    throw new IOException("Crash.");
                }
            }
        };
        JoinClient<Account> account = cluster.Client<Account>();
        await Parallel.ForAsync(1, 101, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (amount, token) => await account.Deposit(amount, token)).Soon();

        Assert.Equal("Balance(5050)", await account.SettledAsync());
        Assert.True(crashes > 3);
    }
}
