using System.Collections.Concurrent;
using Classics;

namespace JoinGen.Samples.Tests;

public sealed class GatheringTests
{
    [Fact]
    public async Task Santa_serves_one_group_at_a_time_and_the_reindeer_before_older_elves()
    {
        ConcurrentQueue<string> served = new();
        var firstTalk = new TaskCompletionSource();
        var santa = new SantaClaus(Serve, Serve);

        Task[] elves = [.. "abcdefg".Select(name => santa.ElfStuckAsync($"{name}"))];
        Task[] reindeer = [.. "123456789".Select(name => santa.ReindeerBackAsync($"{name}"))];
        Assert.Equal(["abc"], served);

        firstTalk.SetResult();
        await Task.WhenAll([.. elves[..6], .. reindeer]).Soon();
        Assert.Equal(["abc", "123456789", "def"], served);
        Assert.Equal(["Asleep()", "ElfStuckAsync(\"g\")"], await Patience.SettledAsync(santa));

        Task Serve(IReadOnlyList<string> group)
        {
            served.Enqueue(string.Concat(group));
            return firstTalk.Task;
        }
    }

    [Fact]
    public async Task Santa_goes_back_to_sleep_after_a_failed_consultation()
    {
        var santa = new SantaClaus(_ => Task.CompletedTask, _ => throw new IOException());

        foreach (Task elf in "abc".Select(name => santa.ElfStuckAsync($"{name}")).ToArray())
        {
            await Assert.ThrowsAsync<IOException>(elf.Soon);
        }

        Assert.Equal(["Asleep()"], await Patience.SettledAsync(santa));
    }

    [Fact]
    public async Task A_barrier_opens_for_the_last_party_and_does_not_count_one_that_cancelled()
    {
        var barrier = new AsyncBarrier(3);
        using var cancellation = new CancellationTokenSource();
        Task quitter = barrier.SignalAndWaitAsync(cancellation.Token).Soon();
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => quitter);

        Task[] waiting = [barrier.SignalAndWaitAsync().Soon(), barrier.SignalAndWaitAsync().Soon()];
        Assert.Equal(2, (await Patience.SettledAsync(barrier)).Length);

        await Task.WhenAll([.. waiting, barrier.SignalAndWaitAsync().Soon()]);
        Assert.Empty(await Patience.SettledAsync(barrier));
    }

    [Fact]
    public void A_barrier_needs_a_party() => Assert.Throws<ArgumentOutOfRangeException>("parties", () => new AsyncBarrier(0));
}
