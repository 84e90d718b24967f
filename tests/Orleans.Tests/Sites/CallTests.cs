using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

public sealed class CallTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task A_one_way_call_completes_only_once_it_is_stored()
    {
        TaskCompletionSource reached = new(), open = new();
        cluster.Storage.BeforeWrite = () =>
        {
            reached.TrySetResult();
            return open.Task;
        };
        Task call = cluster.Client<Mailbox>().Put("a");
        await reached.Task.Soon();
        Assert.False(call.IsCompleted);

        open.SetResult();
        await call.Soon();
        cluster.Crash();
        Assert.Equal("a", await cluster.Client<Mailbox>().Take().Soon());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_call_whose_answer_is_lost_is_repeated_and_taken_once(bool crashes)
    {
        HashSet<(string, long)> seen = [];
        cluster.Network = async (attempt, deliver) =>
        {
            Outcome outcome = await deliver(attempt);
            if (attempt.Intent == Intent.List || !seen.Add((attempt.Lane, attempt.Number)))
            {
                return outcome;
            }

            if (crashes)
            {
                cluster.Crash();
            }

            throw new TimeoutException();
        };
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        await mailbox.Put("a").Soon();
        await mailbox.Put("b").Soon();

        Assert.Equal("a", await mailbox.Take().Soon());
        Assert.Equal("Put(\"b\")", await mailbox.TextAsync());
    }

    [Fact]
    public async Task A_waiting_caller_holds_up_no_other()
    {
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        Task waiting = cluster.WhenWaiting();
        Task<string> take = mailbox.Take();
        await waiting;
        await mailbox.Put("a").Soon();
        Assert.Equal("a", await take.Soon());
    }

    [Fact]
    public async Task A_cancelled_caller_takes_nothing_even_where_its_channel_has_no_token()
    {
        using var cancellation = new CancellationTokenSource();
        JoinClient<Printer> printer = cluster.Client<Printer>();
        Task clear = printer.Clear(1, cancellation.Token);
        await cancellation.CancelAsync();
        Assert.Equal(cancellation.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => clear.Soon())).CancellationToken);

        await printer.Jam(1).Soon();
        Assert.Equal("Jam(1)", await printer.TextAsync());
    }

    [Fact]
    public async Task An_attempt_that_arrives_after_its_withdrawal_is_not_taken()
    {
        using var cancellation = new CancellationTokenSource();
        Func<Task<Outcome>> straggler = null;
        cluster.Network = (attempt, deliver) =>
        {
            straggler ??= () => deliver(attempt);
            return attempt.Intent == Intent.Start ? new TaskCompletionSource<Outcome>().Task : deliver(attempt);
        };
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        Task put = mailbox.Put("a", cancellation.Token);
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => put.Soon());

        cluster.Crash();
        await straggler().Soon();
        Assert.Equal("", await mailbox.TextAsync());
    }

    [Fact]
    public async Task A_caller_that_cancels_too_late_gets_its_reply_even_from_a_later_rule()
    {
        using var cancellation = new CancellationTokenSource();
        JoinClient<Oddities> oddities = cluster.Client<Oddities>();
        Task<int> ask = oddities.Ask(cancellation.Token);
        await cluster.World.Next();
        await cancellation.CancelAsync();
        await oddities.Answer(42).Soon();
        Assert.Equal(42, await ask.Soon());
    }

    [Fact]
    public async Task A_waiting_caller_hears_that_its_site_is_lost()
    {
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        Task waiting = cluster.WhenWaiting();
        Task<string> take = mailbox.Take();
        await waiting;
        cluster.Crash();

        Assert.Contains("stopped before it had answered this call of Take/0", (await Assert.ThrowsAsync<SiteLostException>(() => take.Soon())).Message);
        await mailbox.Put("a").Soon();
        Assert.Equal("a", await mailbox.Take().Soon());
    }

    [Fact]
    public async Task The_call_of_a_client_that_stops_asking_is_withdrawn()
    {
        var time = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        cluster.Time = time;
        TaskCompletionSource isSilent = new(TaskCreationOptions.RunContinuationsAsynchronously), mayAsk = new();
        cluster.Network = async (attempt, deliver) =>
        {
            await (attempt.Intent == Intent.GoOnWaiting && isSilent.TrySetResult() ? mayAsk.Task : Task.CompletedTask);
            return await deliver(attempt);
        };
        Task<string> take = null;
        await Task.Run(() => { take = cluster.Client<Mailbox>().Take(); });
        time.Advance(TimeSpan.FromSeconds(1));
        await isSilent.Task.Soon();
        time.Advance(Running.WaitingCall.Lease);
        mayAsk.SetResult();

        Assert.Contains("lost touch", (await Assert.ThrowsAsync<SiteLostException>(() => take.Soon())).Message);
    }

    [Fact]
    public async Task A_client_gives_up_at_the_end_of_its_patience_and_names_the_cause()
    {
        cluster.Storage.BeforeWrite = () => throw new IOException("The disk is full.");
        SiteLostException error = await Assert.ThrowsAsync<SiteLostException>(() => cluster.Client<Mailbox>(patience: TimeSpan.Zero).Put("a").Soon());
        Assert.EndsWith("may or may not have been stored. Its store cannot be written: The disk is full.", error.Message);
    }

    [Fact]
    public async Task Refusals_and_failures_reach_the_caller_with_their_types()
    {
        JoinClient<Account> account = cluster.Client<Account>();
        await account.Deposit(5).Soon();

        ArgumentException failure = await Assert.ThrowsAsync<ArgumentException>(() => account.Withdraw(9).Soon());
        Assert.Equal("Only 5 is there. (Parameter 'amount')", failure.Message);
        Assert.Contains("OnWithdraw", failure.StackTrace);
        Assert.Equal("Withdraw(-1)", $"{(await Assert.ThrowsAsync<UnmatchedCallException>(() => account.Withdraw(-1).Soon())).Call}");
        await Assert.ThrowsAsync<ChannelFullException>(() => account.Balance(100).Soon());
        cluster.Crash();
        Assert.Equal(3, await account.Withdraw(2).Soon());
    }

    [Fact]
    public async Task A_limit_refuses_callers_but_never_what_is_committed()
    {
        JoinClient<Oddities> oddities = cluster.Client<Oddities>();
        await oddities.Slot(1).Soon();
        await Assert.ThrowsAsync<ChannelFullException>(() => oddities.Slot(2).Soon());
        await oddities.Overfill().Soon();
        cluster.Crash();

        Assert.Equal("Slot(1) Slot(8) Slot(9)", await oddities.TextAsync());
        Assert.All(await oddities.PendingAsync(), message => Assert.Null(message.Problem));
    }

    [Fact]
    public async Task Values_arrive_whole_or_are_refused()
    {
        JoinClient<Oddities> oddities = cluster.Client<Oddities>();
        Assert.Equal("NaN (1, \"}ü\n) Friday", await oddities.Show(new Circle(double.NaN), (1, "\"}ü\n")).Soon());
        Assert.Contains("as a mere Box", (await Assert.ThrowsAsync<NotSupportedException>(() => oddities.Show(null, default, new Crate(1, 2)))).Message);
        Assert.Contains("may have 1048576 bytes", (await Assert.ThrowsAsync<ArgumentException>(() => oddities.Show(null, (0, new string('x', 1 << 20))))).Message);
        Assert.Contains("cannot wait for its own channel Ask", (await Assert.ThrowsAsync<InvalidOperationException>(() => oddities.Recurse().Soon())).Message);
        Assert.Throws<ArgumentException>(() => cluster.Client<Oddities>(new string('k', 257)));
        Assert.Throws<ArgumentOutOfRangeException>(() => cluster.Client<Oddities>(patience: TimeSpan.FromHours(1)));
    }

    [Theory]
    [InlineData("[\"a\"],\"more\":[]")]
    [InlineData("[\"a\",1]")]
    [InlineData("[]")]
    public async Task Arguments_that_are_not_just_the_array_never_reach_the_store(string arguments)
    {
        cluster.Network = (attempt, deliver) => deliver(attempt with { Arguments = arguments });
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        await Assert.ThrowsAnyAsync<Exception>(() => mailbox.Put("a"));
        cluster.Crash();
        Assert.Equal("", await mailbox.TextAsync());
    }

    [Fact]
    public async Task A_client_travels_in_a_stored_message_and_an_object_can_have_its_own()
    {
        JoinClient<Mailbox> here = cluster.Client<Mailbox>("here"), there = cluster.Client<Mailbox>("over/there");
        await here.Forward(there).Soon();
        cluster.Crash();
        await here.Put("a").Soon();

        Assert.Equal("a", await there.Take().Soon());
        Assert.Equal("ada", await cluster.Client<Account>("ada").Whose().Soon());
    }

    [Fact]
    public async Task A_durable_class_is_an_ordinary_one_too()
    {
        var counter = new Counter();
        counter.Add(2);
        Assert.Equal(2, await counter.Get().Soon());
    }
}
