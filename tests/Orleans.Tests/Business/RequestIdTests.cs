using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Tests;

public sealed class RequestIdTests : IDisposable
{
    private readonly FakeCluster cluster = new();
    private readonly JoinClient<Tray> tray;

    public RequestIdTests() => tray = cluster.Client<Tray>();

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task A_repeat_is_not_taken_and_gets_the_first_reply_or_failure_until_the_id_expires()
    {
        for (int repeat = 0; repeat < 2; repeat++)
        {
            await tray.WithId("put a").Note("a").Soon();
            await tray.WithId("put bad").Note("bad").Soon();
            Assert.Equal("a", await tray.WithId("take 1").Take().Soon());
            await Assert.ThrowsAsync<IOException>(() => tray.WithId("take 2").Take().Soon());
            Assert.Equal("", await tray.TextAsync());
            cluster.Crash();
            cluster.Clock.Advance(TimeSpan.FromMinutes(61));
        }

        await tray.WithId("put a").Note("a").Soon();
        Assert.Equal("Note(\"a\")", await tray.TextAsync());
    }

    [Fact]
    public async Task The_same_id_for_another_call_is_an_error_and_a_refused_call_leaves_its_id_free()
    {
        await tray.WithId("1").Note("a").Soon();
        Assert.Contains("another channel or other arguments", (await Assert.ThrowsAsync<InvalidOperationException>(() => tray.WithId("1").Note("b").Soon())).Message);
        await Assert.ThrowsAsync<InvalidOperationException>(() => tray.WithId("1").Take().Soon());

        await Task.WhenAll(tray.Note("b"), tray.Note("c")).Soon();
        await Assert.ThrowsAsync<ChannelFullException>(() => tray.WithId("2").Note("d").Soon());
        await tray.Take().Soon();
        await tray.WithId("2").Note("d").Soon();
        Assert.EndsWith("Note(\"d\")", await tray.TextAsync());
        Assert.Throws<ArgumentException>(() => tray.WithId(""));
        Assert.Throws<ArgumentException>(() => tray.WithId(new string('x', 257)));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(1)]
    public async Task Repeats_that_wait_together_share_one_message_whichever_is_cancelled(int cancelled)
    {
        using var source = new CancellationTokenSource();
        List<Task<string>> takes = [.. Enumerable.Range(0, 3).Select(i => tray.WithId("1").Take(i == cancelled ? source.Token : default))];
        await source.CancelAsync();
        if (cancelled >= 0)
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => takes[cancelled].Soon());
            takes.RemoveAt(cancelled);
        }

        await tray.Note("a").Soon();
        await tray.Note("b").Soon();
        Assert.All(await Task.WhenAll(takes).Soon(), reply => Assert.Equal("a", reply));
        Assert.Equal("Note(\"b\")", await tray.TextAsync());
    }

    [Fact]
    public async Task A_waiting_call_with_an_id_outlives_its_site()
    {
        await tray.Note("a").Soon();
        await tray.Take().Soon();
        Task waiting = cluster.WhenWaiting();
        Task<string> take = tray.WithId("1").Take();
        await waiting;
        cluster.Crash();
        await tray.Note("b").Soon();

        Assert.Equal("b", await take.Soon());
    }

    [Fact]
    public async Task Ids_do_not_make_writes_grow_and_an_idle_object_drops_them()
    {
        for (int id = 0; id < 3_000; id++)
        {
            await tray.WithId($"put {id}").Note("secret").Soon();
            await tray.WithId($"take {id}").Take().Soon();
        }

        Assert.InRange(cluster.Storage.LongestWrite, 0, 4 * Journal.MostInHead);
        cluster.Clock.Advance(TimeSpan.FromHours(3));
        await cluster.TickRemindersAsync();
        await tray.WhenAsync(_ => cluster.Storage.Texts.Values.Sum(text => text.Length) < 500);
    }
}
