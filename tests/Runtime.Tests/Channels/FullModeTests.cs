namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class FullModeTests
{
    [Fact]
    public async Task Senders_wait_for_room_and_are_accepted_oldest_first()
    {
        var queues = new Queues(capacity: 1, new JoinOptions());
        using var impatience = new CancellationTokenSource();
        Task[] sends = [queues.PutAsync(1), queues.PutAsync(2, impatience.Token), queues.PutAsync(3), queues.PutAsync(4)];

        Assert.Equal([true, false, false, false], sends.Select(send => send.IsCompleted));
        Assert.Equal(["PutAsync(1)"], queues.Pending());
        Assert.StartsWith("PutAsync(2) is waiting for room.", Joins.Of(queues).Explain(), StringComparison.Ordinal);

        await impatience.CancelAsync();
        Assert.Equal(1, await queues.TakeAsync().Soon());
        await sends[2].Soon();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(sends[1].Soon);
        Assert.Equal(["PutAsync(3)"], queues.Pending());
    }

    [Fact]
    public async Task Closing_accepts_the_senders_that_wait()
    {
        var queues = new Queues(capacity: 1, new JoinOptions());
        Task[] sends = [queues.PutAsync(1), queues.PutAsync(2), queues.PutAsync(3)];

        Assert.Equal(["PutAsync(1)", "PutAsync(2)", "PutAsync(3)"], await queues.Close());
        await Task.WhenAll(sends).Soon();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => queues.PutAsync(4).Soon());
    }

    [Fact]
    public async Task A_failing_listener_for_drops_faults_the_object_which_fails_the_senders()
    {
        var queues = new Queues(capacity: 1, new JoinOptions { OnDropped = _ => throw new PlannedException() });
        await queues.PutAsync(1).Soon();
        Task waiting = queues.PutAsync(2);

        queues.Sample(1);
        queues.Sample(2);

        JoinFaultedException fault = await Assert.ThrowsAsync<JoinFaultedException>(waiting.Soon);
        Assert.IsType<PlannedException>(fault.InnerException);
        Assert.Equal(["PutAsync(1)", "Sample(1)"], queues.Pending());
    }

    [Fact]
    public void The_latest_value_of_each_key_stays_and_the_dropped_one_is_told_before_the_call_returns()
    {
        List<string> dropped = [];
        var queues = new Queues(capacity: 1, new JoinOptions { OnDropped = message => dropped.Add(message.ToString()) });
        queues.Price("tea", 1);
        queues.Price("jam", 2);
        queues.Price("tea", 3);

        Assert.Equal(["Price(\"tea\", 1)"], dropped);
        Assert.Equal(["Price(\"jam\", 2)", "Price(\"tea\", 3)"], queues.Pending());
    }

    [Fact]
    public void A_limit_that_makes_no_sense_fails_the_call_and_names_the_member()
    {
        var queues = new Queues(capacity: -1, new JoinOptions());

        Assert.Throws<ArgumentOutOfRangeException>("capacity", () => queues.Sample(1));
        Assert.Empty(queues.Pending());
    }

    private sealed partial class Queues(int capacity, JoinOptions options)
    {
        [Join(LimitFrom = nameof(capacity), FullMode = JoinFullMode.Wait)] public partial Task PutAsync(int item, CancellationToken cancellationToken = default);
        [Join(LimitFrom = nameof(capacity), FullMode = JoinFullMode.DropWrite)] public partial void Sample(int item);
        [Join(Limit = 1, Key = nameof(item), FullMode = JoinFullMode.DropOldest)] public partial void Price(string item, int price);
        [Join] public partial Task<int> TakeAsync();
        [Join] public partial Task<int> QuoteAsync(string item);

        [When("TakeAsync() & PutAsync(item)")]
        [When("TakeAsync() & Sample(item)", Priority = -1)]
        private static int Pass(int item) => item;

        [When("QuoteAsync(item) & ?Price(item, price)")]
        private static int Quote(int price) => price;
    }
}
