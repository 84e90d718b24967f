using JoinGen.Compatibility.Tests.Version010;
using JoinGen.Testing;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Compatibility.Tests;

/// <summary>What JoinGen 0.1.0 generated runs on the current runtime.</summary>
public sealed class Version010Tests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly FakeTimeProvider clock = new();
    private readonly Plain plain = new(new JoinOptions());

    [Fact]
    public async Task A_queue_serves_callers_that_await_block_and_cancel()
    {
        using var source = new CancellationTokenSource();
        Task<int> cancelled = plain.Take(source.Token).AsTask(), waiting = plain.Take().AsTask();
        await source.CancelAsync();
        Enumerable.Range(1, 3).ToList().ForEach(plain.Put);

        Assert.Equal((1, 2), (await waiting.WaitAsync(Patience), plain.Block()));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled.WaitAsync(Patience));
        Assert.Equal("Put(3)", Assert.Single(await Joins.Of(plain).CloseAsync()).ToString());
        Assert.Throws<ObjectDisposedException>(() => plain.Put(4));
    }

    [Fact]
    public async Task Tokens_and_keys_are_paired_under_contention()
    {
        const int Each = 10_000;
        Action<int>[] senders = [_ => plain.Tick(), _ => plain.Tock(), plain.Left, plain.Right];
        await Task.WhenAll(senders.Select(send => Task.Run(() => Enumerable.Range(0, Each).ToList().ForEach(send))));

        Assert.Empty(await Joins.Of(plain).DrainAsync().WaitAsync(Patience));
        Assert.Equal((2 * Each, Each + 1), (plain.Log.Count, plain.Log.Distinct().Count()));
    }

    [Fact]
    public async Task A_state_is_folded_and_put_back_after_a_failure()
    {
        plain.Total(1);
        Assert.Equal(3, await plain.Add(2));
        await Assert.ThrowsAsync<DivideByZeroException>(() => plain.Divide(0));
        Assert.Equal(4, await plain.Add(1));
    }

    [Fact]
    public async Task Nearer_types_win()
    {
        plain.Offer(new Shape(), new Circle());
        plain.Offer(new Shape(), new Round());
        plain.Want(new Shape());

        Assert.Equal(new Round(), await plain.Pick());
        Assert.Equal(("circle", "shape"), (Plain.Name(new Circle()), Plain.Name(new Round())));
    }

    [Fact]
    public async Task Reads_absences_limits_and_timeouts_work()
    {
        var timed = new Timed(new JoinOptions { TimeProvider = clock });
        timed.Known("a", "found");
        timed.Known("c", "other");
        timed.Blocked("a");
        Task<string> held = timed.Wait("a"), unknown = timed.Wait("b");
        Assert.Throws<ChannelFullException>(() => timed.Known("d", "too many"));
        Assert.Contains("Found is held back by Blocked(\"a\")", Joins.Of(timed).Explain(), StringComparison.Ordinal);

        timed.Unblock("a");
        clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(("found", "late"), (await held.WaitAsync(Patience), await unknown.WaitAsync(Patience)));
    }

    [Fact]
    public async Task A_stopped_rule_gives_back_its_message()
    {
        var timed = new Timed(new JoinOptions());
        timed.Job(7);
        Assert.Equal("Job(7)", Assert.Single(await Joins.Of(timed).CloseAsync().WaitAsync(Patience)).ToString());
    }

    [Fact]
    public async Task Batches_are_cut_and_drained()
    {
        var batcher = new Batcher(new JoinOptions());
        Task<int>[] calls = [.. Enumerable.Range(1, 5).Select(batcher.Ask)];

        Assert.Empty(await Joins.Of(batcher).DrainAsync().WaitAsync(Patience));
        int[] sums = await Task.WhenAll(calls).WaitAsync(Patience);
        Assert.Equal([6, 6, 6, 9, 9], sums);
    }

    [Fact]
    public async Task Open_channels_work()
    {
        JoinChannel<int> numbers = new();
        JoinChannel<object, string> show = new();
        var attached = new Attached(numbers, show);
        numbers.Send(1);
        using IDisposable attachment = Joins.Attach(attached);

        Assert.Equal((1, "any 2", "any 3"), (await attached.Next(), await show.CallAsync(2), await show.CallAsync(3)));
    }

    [Fact]
    public void The_explorer_runs_it()
    {
        Exploration exploration = Explorer.Explore(async scenario =>
        {
            var subject = new Plain(new JoinOptions());
            await Task.WhenAll(scenario.Spawn(async () => subject.Put(1)), scenario.Spawn(async () => subject.Put(2)));
            scenario.Observe($"{await subject.Take()}");
        });
        Assert.Equal(2, exploration.Outcomes.Count);
    }
}
