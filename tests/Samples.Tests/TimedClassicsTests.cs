using System.Collections.Concurrent;
using Classics;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Samples.Tests;

public sealed class TimedClassicsTests
{
    private readonly FakeTimeProvider clock = new();

    private JoinOptions Options => new() { TimeProvider = clock };

    [Fact]
    public async Task Full_batches_leave_at_once_and_the_rest_when_the_oldest_has_waited_50_ms()
    {
        ConcurrentQueue<int> sizes = new();
        var batcher = new Batcher<int, int>(
            batch =>
            {
                sizes.Enqueue(batch.Count);
                return Task.FromResult<IReadOnlyList<int>>([.. batch.Select(number => -number)]);
            },
            Options);

        List<Task<int>> calls = [.. Enumerable.Range(0, 201).Select(number => batcher.CallAsync(number))];
        await Task.WhenAll(calls[..200]).Soon();
        Advance(49);
        calls.Add(batcher.CallAsync(201));
        Assert.Equal(["CallAsync(200)", "CallAsync(201)"], await Patience.SettledAsync(batcher));

        Advance(1);
        Assert.Equal(Enumerable.Range(0, 202).Select(number => -number), await Task.WhenAll(calls).Soon());
        Assert.Equal([100, 100, 2], sizes);
    }

    [Fact]
    public async Task A_batch_with_too_few_responses_fails_all_its_callers()
    {
        var batcher = new Batcher<int, int>(_ => Task.FromResult<IReadOnlyList<int>>([7]), Options);
        Task<int>[] calls = [batcher.CallAsync(1), batcher.CallAsync(2)];

        Advance(50);

        foreach (Task<int> call in calls)
        {
            Assert.Equal("2 requests got 1 responses.", (await Assert.ThrowsAsync<InvalidOperationException>(call.Soon)).Message);
        }
    }

    [Fact]
    public async Task A_cancelled_call_leaves_its_batch_and_takes_its_deadline_along()
    {
        var batcher = new Batcher<int, int>(Task.FromResult, Options);
        using var cancellation = new CancellationTokenSource();
        Task<int> cancelled = batcher.CallAsync(1, cancellation.Token);
        Advance(30);
        Task<int> kept = batcher.CallAsync(2);

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(cancelled.Soon);
        Advance(49);
        Assert.Equal(["CallAsync(2)"], await Patience.SettledAsync(batcher));

        Advance(1);
        Assert.Equal(2, await kept.Soon());
    }

    [Fact]
    public async Task A_debouncer_acts_once_for_each_burst_on_its_last_value()
    {
        ConcurrentQueue<int> seen = new();
        var debouncer = new Debouncer<int>(TimeSpan.FromMilliseconds(100), value => Task.Run(() => seen.Enqueue(value)), Options);

        for (int value = 1; value <= 3; value++)
        {
            debouncer.Signal(value);
            Advance(99);
        }

        Assert.Equal(["Signal(3)"], await Patience.SettledAsync(debouncer));
        Assert.Empty(seen);

        Advance(1);
        Assert.Empty(await Patience.SettledAsync(debouncer));
        debouncer.Signal(4);
        debouncer.Signal(5);
        Advance(1_000);
        Assert.Empty(await Patience.SettledAsync(debouncer));
        Assert.Equal([3, 5], seen);
    }

    private void Advance(int milliseconds) => clock.Advance(TimeSpan.FromMilliseconds(milliseconds));
}
