using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Runtime.Tests.Open;

public sealed class AttachingTests
{
    private readonly JoinChannel<int> numbers = new("Number");
    private readonly JoinChannel<int, int> calls = new();

    [Fact]
    public async Task Messages_and_callers_wait_for_a_rule()
    {
        numbers.Send(1);
        numbers.Send(2);
        ValueTask<int> call = calls.CallAsync(3);
        var sink = new Sink(numbers);
        Assert.Equal(["Number(1)", "Number(2)"], numbers.Pending());
        Assert.Equal(["Call(3)"], calls.Pending());

        using IDisposable sinking = Joins.Attach(sink), scaling = Joins.Attach(new Scaler(calls, 10));

        Assert.Equal([1, 2], sink.Taken);
        Assert.Equal(30, await call.Soon());
        Assert.Empty(numbers.Pending());
    }

    [Fact]
    public async Task A_call_before_attaching_throws_and_says_so()
    {
        var adder = new Adder(numbers, calls);

        Assert.Contains("Joins.Attach", Assert.Throws<InvalidOperationException>(() => adder.Permit(1)).Message, StringComparison.Ordinal);
        InvalidOperationException refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => new Philosopher(new(), new()).TakeForks().Soon());
        Assert.Contains("Philosopher.TakeForks", refusal.Message, StringComparison.Ordinal);
        Assert.Empty(adder.Pending());
    }

    [Fact]
    public void State_may_be_sent_before_attaching()
    {
        var tally = new Tally(numbers);
        tally.Sum(10);
        numbers.Send(1);
        using IDisposable attached = Joins.Attach(tally);
        numbers.Send(2);

        Assert.Equal(["Sum(13)"], tally.Pending());
    }

    [Fact]
    public async Task Detaching_fails_own_callers_and_keeps_own_messages()
    {
        var philosopher = new Philosopher(new(), new());
        var adder = new Adder(numbers, calls);
        Task waiting;
        using (IDisposable seated = Joins.Attach(philosopher), adding = Joins.Attach(adder))
        {
            waiting = philosopher.TakeForks().Soon();
        }

        adder.Permit(1);
        numbers.Send(2);
        await Assert.ThrowsAsync<InvalidOperationException>(() => waiting);
        await Assert.ThrowsAsync<InvalidOperationException>(() => philosopher.TakeForks().Soon());
        Assert.Equal(["Permit(1)"], adder.Pending());

        using IDisposable again = Joins.Attach(adder);
        Assert.Equal(5, await calls.CallAsync(3).Soon());
    }

    [Fact]
    public async Task Cancelling_withdraws_a_call_from_every_object()
    {
        Adder[] adders = [new(numbers, calls), new(numbers, calls)];
        using IDisposable first = Joins.Attach(adders[0]), second = Joins.Attach(adders[1]);
        using var source = new CancellationTokenSource();
        Task<int> call = calls.CallAsync(1, source.Token).Soon();
        Assert.All(adders, adder => Assert.Equal(["add(1)"], adder.Pending()));

        await source.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => calls.CallAsync(2, source.Token).Soon());
        Assert.All<object>([calls, .. adders], join => Assert.Empty(join.Pending()));
    }

    [Fact]
    public async Task Closing_an_object_leaves_the_messages_and_callers_of_its_channels()
    {
        var adder = new Adder(numbers, calls);
        using IDisposable adding = Joins.Attach(adder);
        adder.Permit(7);
        Task<int> call = calls.CallAsync(2).Soon();

        Assert.Equal(["Permit(7)"], await adder.Close());
        numbers.Send(1);

        Assert.Equal(["Number(1)"], numbers.Pending());
        using IDisposable scaling = Joins.Attach(new Scaler(calls, 10));
        Assert.Equal(20, await call);
        Assert.Throws<ObjectDisposedException>(() => Joins.Attach(adder));
    }

    [Fact]
    public async Task Closing_a_channel_returns_its_messages_and_fails_its_callers()
    {
        var adder = new Adder(numbers, calls);
        using IDisposable adding = Joins.Attach(adder);
        numbers.Send(1);
        Task<int> call = calls.CallAsync(2).Soon();

        Assert.Equal(["Number(1)"], await numbers.Close());
        adder.Permit(7);
        Assert.Empty(await calls.Close());

        await Assert.ThrowsAsync<ObjectDisposedException>(() => call);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => calls.CallAsync(3).Soon());
        Assert.Throws<ObjectDisposedException>(() => numbers.Send(4));
        Assert.Equal(["Permit(7)"], adder.Pending());
    }

    [Fact]
    public async Task A_multimethod_follows_attaching_detaching_and_closing()
    {
        var second = new Scaler(calls, 3);
        using IDisposable doubling = Joins.Attach(new Scaler(calls, 2)), tripling = Joins.Attach(second), last = Joins.Attach(new Scaler(calls, 4));
        await AnswersAsync(2);
        doubling.Dispose();
        await AnswersAsync(3);
        await second.Close();
        await AnswersAsync(4);

        // Only the first call after a change takes the lock.
        async Task AnswersAsync(int expected)
        {
            Assert.Equal(expected, await calls.CallAsync(1).Soon());
            await Assert.ThrowsAsync<PlannedException>(() => calls.CallAsync(-1).Soon());
            Assert.Equal(expected, await calls.CallAsync(1).Soon());
        }
    }

    [Fact]
    public void Misuse_is_refused_and_changes_nothing()
    {
        var sink = new Sink(numbers);
        IDisposable stale = Joins.Attach(sink);
        stale.Dispose();
        using IDisposable attached = Joins.Attach(sink);
        stale.Dispose();

        Assert.Contains("attached already", Refusal(sink), StringComparison.Ordinal);
        Assert.Contains("Bridge.second is null", Refusal(new Bridge(numbers, null!)), StringComparison.Ordinal);
        Assert.Contains("nothing to attach", Refusal(new Probe()), StringComparison.Ordinal);
        Assert.Throws<ArgumentNullException>(() => Joins.Attach(null!));
        numbers.Send(1);
        Assert.Equal([1], sink.Taken);

        static string Refusal(object join) => Assert.Throws<InvalidOperationException>(() => Joins.Attach(join)).Message;
    }

    [Fact]
    public void A_delay_counts_from_the_later_of_sending_and_attaching()
    {
        var clock = new FakeTimeProvider();
        var sweeper = new Sweeper(numbers, new() { TimeProvider = clock });
        numbers.Send(1);
        clock.Advance(TimeSpan.FromHours(1));
        using (Joins.Attach(sweeper))
        {
            clock.Advance(TimeSpan.FromSeconds(9));
            numbers.Send(2);
            Assert.Empty(sweeper.Swept);
            clock.Advance(TimeSpan.FromSeconds(1));
            Assert.Equal([1], sweeper.Swept);
            clock.Advance(TimeSpan.FromSeconds(9));
            numbers.Send(3);
        }

        clock.Advance(TimeSpan.FromHours(1));
        Assert.Equal([1, 2], sweeper.Swept);
        Assert.Equal(["Number(3)"], numbers.Pending());
    }
}
