using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Stress;

/// <summary>One event lets many rules fire.</summary>
public sealed partial class WakingTests
{
    private const int Line = 100_000;

    private readonly Jobs jobs = new();

    [Fact]
    public async Task One_read_fires_a_hundred_thousand_waiting_jobs()
    {
        await Threads.Start(() =>
        {
            Enumerable.Range(0, Line).ToList().ForEach(jobs.Job);
            jobs.Config(1);
        });
        await jobs.Idle();
        Assert.True(jobs.Done.Order().SequenceEqual(Enumerable.Range(1, Line)));
        Assert.Equal(["Config(1)"], jobs.Pending());
    }

    [Fact]
    public async Task A_cancellation_wakes_every_caller_that_waited_for_its_absence()
    {
        using var source = new CancellationTokenSource();
        _ = jobs.Write(1, source.Token);
        _ = jobs.Write(2, CancellationToken.None);
        Task other = jobs.Read(2);
        Task[] readers = [.. Enumerable.Range(0, Line / 10).Select(_ => jobs.Read(1))];
        Assert.DoesNotContain(readers, reader => reader.IsCompleted);

        await source.CancelAsync().Soon();
        await Task.WhenAll(readers).Soon();
        Assert.False(other.IsCompleted);
        Assert.Equal(["Read(2)", "Write(2)"], jobs.Pending());
    }

    [Fact]
    public async Task A_caller_that_arrives_as_the_obstacle_is_cancelled_is_woken()
    {
        const int Rounds = 2000;
        CancellationTokenSource[] sources = [.. Enumerable.Range(0, Rounds).Select(_ => new CancellationTokenSource())];
        Task[] writers = [.. sources.Select((source, i) => jobs.Write(i, source.Token))];
        var readers = new Task[Rounds];

        await Threads.Race(Rounds, i => readers[i] = jobs.Read(i), i => sources[i].Cancel());
        await Task.WhenAll(readers).Soon();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(writers).Soon());
        Assert.All(writers, writer => Assert.True(writer.IsCanceled));
        Assert.Empty(jobs.Pending());
    }

    [Fact]
    public async Task Closing_removes_an_obstacle_without_waking_anyone()
    {
        Task[] calls = [jobs.Write(1, CancellationToken.None), jobs.Read(1)];
        await jobs.Close();
        foreach (Task call in calls)
        {
            await Assert.ThrowsAsync<ObjectDisposedException>(call.Soon);
        }
    }

    private sealed partial class Jobs
    {
        public ConcurrentQueue<int> Done { get; } = new();

        [Join] public partial void Config(int offset);
        [Join] public partial void Job(int n);
        [Join] public partial Task Read(int key);
        [Join] public partial Task Write(int key, CancellationToken cancellationToken);
        [Join] public partial void Free(int key);

        [When("?Config(offset) & Job(n)")]
        private void Run(int offset, int n) => Done.Enqueue(offset + n);

        [When("Read(key) & !Write(key)"), When("Write(key) & Free(key)")]
        private void Admit() { }
    }
}
