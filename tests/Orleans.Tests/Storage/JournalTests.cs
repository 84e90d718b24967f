using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Orleans.Tests;

public sealed class JournalTests
{
    private readonly FakeStorage storage = new();

    /// <summary>Two writers race, and writes fail before or after they land, or land late. Whoever is told of success must be what a reader sees.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task A_reader_sees_exactly_the_last_commit_that_succeeded(int seed)
    {
        var random = new Random(seed);
        var writers = new (JournalStore Store, Journal Journal, Dictionary<string, string> Model)?[2];
        int successes = 0, displacements = 0;
        storage.BeforeWrite = storage.AfterWrite = () => random.Next(10) == 0 ? throw new IOException() : Task.CompletedTask;
        for (int round = 0, who = 0; round < 300; round++, who = random.Next(8) == 0 ? 1 - who : who)
        {
            (JournalStore store, Journal journal, Dictionary<string, string> model) = writers[who] ??= await OpenAsync();
            for (int changes = random.Next(1, 30); changes > 0; changes--)
            {
                (string key, string value) = ($"k{random.Next(300)}", random.Next(3) == 0 ? null : $"\"{round}{new string('x', random.Next(400))}\"");
                journal.Set(key, model[key] = value);
            }

            Commit commit = journal.Prepare();
            Exception failure;
            while ((failure = await Record.ExceptionAsync(() => store.WriteAsync(commit))) is not (null or DisplacedException) && random.Next(4) != 0)
            {
            }

            (successes, displacements) = (successes + (failure is null ? 1 : 0), displacements + (failure is DisplacedException ? 1 : 0));
            writers[who] = failure is null ? writers[who] : null;
            Dictionary<string, string> read = (await OpenAsync()).Model;
            if (failure is null)
            {
                Assert.Equal(model.Where(pair => pair.Value is not null).OrderBy(pair => pair.Key), read.OrderBy(pair => pair.Key));
            }
        }

        Assert.True(successes > 200 && displacements > 10, $"{successes} and {displacements}");
    }

    [Fact]
    public async Task A_segment_that_a_rival_has_committed_is_not_overwritten()
    {
        (JournalStore stale, Journal staleJournal, _) = await OpenAsync();
        (JournalStore store, Journal journal, _) = await OpenAsync();
        string big = $"\"{new string('x', Journal.MostInHead)}\"";
        journal.Set("mine", big);
        await store.WriteAsync(journal.Prepare());

        staleJournal.Set("theirs", big);
        await Assert.ThrowsAsync<DisplacedException>(() => stale.WriteAsync(staleJournal.Prepare()));
        Assert.Equal(["mine"], (await OpenAsync()).Model.Keys);
    }

    [Fact]
    public async Task Writes_stay_small_beside_a_backlog_and_garbage_stays_in_proportion()
    {
        const int Backlog = 20_000, Batch = 50;
        (JournalStore store, Journal journal, _) = await OpenAsync();
        string value = $"\"{new string('x', 80)}\"";
        for (int i = 0; i < 6 * Backlog; i++)
        {
            // Every tenth message stays for ever, and pins its segment.
            journal.Set($"m{i}", value);
            journal.Set($"m{i - Backlog}", i >= Backlog && i % 10 == 0 ? value : null);
            if (i % Batch == 0)
            {
                await store.WriteAsync(journal.Prepare());
            }
        }

        Assert.InRange(storage.LongestWrite, 0, 6 * Journal.MostInHead);
        Assert.InRange(storage.Texts.Values.Sum(text => text.Length), 0, 2.5 * journal.All.Sum(record => record.Key.Length + record.Value.Length));

        journal.All.ToList().ForEach(record => journal.Set(record.Key, null));
        await store.WriteAsync(journal.Prepare());
        Assert.Equal(["test/head"], storage.Texts.Keys);
    }

    [Fact]
    public async Task Calls_that_arrive_during_a_write_share_the_next()
    {
        using var cluster = new FakeCluster(storage);
        JoinClient<Counter> counter = cluster.Client<Counter>();
        await counter.Get().Soon();
        var open = new TaskCompletionSource();
        (int before, storage.BeforeWrite) = (storage.Writes, () => open.Task);
        Task[] calls = [.. Enumerable.Range(0, 100).Select(_ => counter.Add())];
        open.SetResult();
        await Task.WhenAll(calls).Soon();

        Assert.InRange(storage.Writes - before, 1, 2);
        Assert.Equal(100, await counter.Get().Soon());
    }

    [Fact]
    public void A_receipt_is_forgotten_after_an_hour()
    {
        (var journal, var clock) = (new Journal(), new FakeTimeProvider());
        var receipts = new Running.Receipts(journal, ReceiptRecord.LanePrefix, 2 * Calling.Proxy.MostPatience);
        foreach (string lane in new[] { "first", "second", "third" })
        {
            receipts.Add(lane, 1, new Outcome(OutcomeKind.Done), clock.GetUtcNow());
            clock.Advance(TimeSpan.FromMinutes(31));
        }

        Assert.Equal(["csecond", "cthird"], journal.All.Select(record => record.Key).Order());
    }

    private async Task<(JournalStore Store, Journal Journal, Dictionary<string, string> Model)> OpenAsync()
    {
        var store = new JournalStore(new GrainStates(storage, "test"), JournalStore.RandomWriter);
        Journal journal = await store.ReadAsync();
        return (store, journal, journal.All.ToDictionary());
    }
}
