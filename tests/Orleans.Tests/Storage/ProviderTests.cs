using System.Text;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

/// <summary>What real providers do to keys, sizes and inserts.</summary>
public sealed class ProviderTests : IDisposable
{
    private static readonly string[] Keys =
        ["a/b", "a_b", "a#b", "", " ", "x", "x ", "X", "é漢😀", "tab\t", "nul\0", "half\ud83d", "half\ud83e", "%d83d", new('k', 133), new('漢', 256)];

    private readonly FakeCluster cluster = new();

    private FakeStorage Storage => cluster.Storage;

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task Different_keys_are_different_objects_on_the_worst_of_providers()
    {
        Storage.Spelling = key => key.Any(char.IsControl) ? throw new IOException("Bad key.") : Sanitize(key).TrimEnd().ToLowerInvariant();
        JoinClient<Mailbox> postman = cluster.Client<Mailbox>("postman");
        foreach ((int i, string key) in Keys.Index())
        {
            await postman.Forward(cluster.Client<Mailbox>(key)).Soon();
            await postman.Put($"{i}").Soon();
            await postman.SettledAsync();
        }

        cluster.Crash();
        foreach ((int i, string key) in Keys.Index())
        {
            Assert.Equal($"Put(\"{i}\")", await cluster.Client<Mailbox>(key).TextAsync());
        }

        Assert.All(cluster.Reminders.Grains, grain => Assert.True(Encoding.UTF8.GetByteCount($"joingen/{grain}") <= 150));
    }

    [Fact]
    public async Task A_reminder_alone_wakes_an_object_whose_grain_has_a_hash_for_a_key()
    {
        await cluster.Client<Orders>("Half\ud83d").Placed(1, "lamp").Soon();
        cluster.Crash();
        cluster.Clock.Advance(TimeSpan.FromMinutes(15));
        await cluster.TickRemindersAsync();

        Assert.Equal("expire lamp", await cluster.World.Next());
    }

    [Fact]
    public async Task The_largest_message_is_split_across_writes_of_a_bounded_size()
    {
        string text = "x" + string.Concat(Enumerable.Repeat("😀\"é", 60_000));
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        await Task.WhenAll(mailbox.Put(text), mailbox.Put(text)).Soon();
        cluster.Crash();

        Assert.Equal((text, text), (await mailbox.Take().Soon(), await mailbox.Take().Soon()));
        Assert.InRange(Storage.LongestWrite, 0, 65_536);
    }

    [Fact]
    public async Task Two_first_writes_that_overlap_leave_one_head_in_a_table_without_a_unique_index()
    {
        using var twin = new FakeCluster(Storage);
        var bothInside = new TaskCompletionSource();
        int inserts = 0;
        Storage.InsideInsert = _ =>
        {
            if (Interlocked.Increment(ref inserts) == 2)
            {
                bothInside.SetResult();
            }

            return bothInside.Task;
        };
        await Task.WhenAll(cluster.Client<Counter>().Add(1), twin.Client<Counter>().Add(2)).Soon();
        cluster.Crash();

        Assert.Equal(3, await cluster.Client<Counter>().Get().Soon());
    }

    [Fact]
    public async Task A_segment_whose_insert_lands_late_is_not_inserted_twice()
    {
        var store = new JournalStore(new GrainStates(Storage, "test"), JournalStore.RandomWriter);
        Journal journal = await store.ReadAsync();
        journal.Set("big", $"\"{new string('x', Journal.MostInHead)}\"");
        Commit commit = journal.Prepare();
        string late = null;
        Storage.InsideInsert = name => late is null && name.StartsWith("segment", StringComparison.Ordinal) ? throw new TimeoutException(late = name) : Task.CompletedTask;

        await Assert.ThrowsAsync<TimeoutException>(() => store.WriteAsync(commit));
        await store.WriteAsync(commit);
        Storage.Put($"test/{late}", "late");

        Assert.Equal(journal.All, (await new JournalStore(store.States, JournalStore.RandomWriter).ReadAsync()).All);
    }

    [Fact]
    public async Task Two_rows_for_one_state_are_reported_with_their_repair()
    {
        Storage.Put("desk/0/a/head", "{}");
        Storage.Put("desk/0/a/head", "{}");
        InvalidDataException error = await Assert.ThrowsAsync<InvalidDataException>(() => cluster.Client<Desk>().Clerk("Bo").Soon());

        Assert.Contains("two rows whose GrainTypeString is 'head' and whose GrainIdExtensionString is 'desk/0/a'. Delete", error.Message);
    }

    [Fact]
    public async Task Version_1_moves_to_its_new_key_whichever_write_is_interrupted()
    {
        for (int interrupted = 1, writes = 1; writes >= interrupted - 1; interrupted++)
        {
            using var own = new FakeCluster();
            StoredFormTests.Fixture(1).ToList().ForEach(state => own.Storage.Put($"desk/0/Front Desk/{state.Key}", state.Value));
            writes = 0;
            own.Storage.BeforeWrite = own.Storage.AfterWrite = () =>
            {
                if (Interlocked.Increment(ref writes) == interrupted)
                {
                    own.Crash();
                    throw new IOException("Crash.");
                }

                return Task.CompletedTask;
            };

            Assert.Equal(StoredFormTests.Settled, await own.Client<Desk>("Front Desk").SettledAsync());
            Assert.DoesNotContain(own.Storage.Texts.Keys, name => name.StartsWith("desk/0/", StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task A_reminder_and_a_client_of_version_1_reach_the_new_key()
    {
        const string Old = "desk/0/Front Desk";
        StoredFormTests.Fixture(1).ToList().ForEach(state => Storage.Put($"{Old}/{state.Key}", state.Value));
        await cluster.Reminders.Of(Old).AddAsync("wake", TimeSpan.Zero);
        JoinClient<Desk> desk = cluster.Client<Desk>("Front Desk");
        await cluster.TickRemindersAsync();

        Assert.Equal("Ada serves 8 Circle { Radius = 1.5 }", await cluster.World.Next());
        Assert.Equal([new PartitionAddress("desk", 0, "Front Desk").GrainKey], cluster.Reminders.Grains);
        await cluster.Grains.GetGrain<ISiteGrain>(Old).AskAsync(new Attempt(Intent.Start, 1, "old", 1, "Copy/1", "[\"more\"]")).Soon();
        Assert.Contains("Copy(\"more\")", await desk.TextAsync());
    }

    [Fact]
    public async Task Of_two_keys_that_version_1_stored_in_one_place_only_the_first_gets_what_is_there()
    {
        Storage.Spelling = Sanitize;
        StoredFormTests.Fixture(1).ToList().ForEach(state => Storage.Put($"desk_0_a_b/{state.Key}", state.Value));

        Assert.Equal(StoredFormTests.Settled, await cluster.Client<Desk>("a/b").SettledAsync());
        Assert.Equal("", await cluster.Client<Desk>("a_b").TextAsync());
    }

    private static string Sanitize(string key) => key.Replace('/', '_').Replace('#', '_');
}
