using JoinGen.Orleans.Storage;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Orleans.Tests;

public sealed class LeftoverTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task Looking_at_a_key_that_was_never_used_stores_nothing()
    {
        Assert.Empty(await cluster.Client<Orders>("a typo").PendingAsync().Soon());
        Assert.Empty(await cluster.Client<Counter>().PendingAsync().Soon());
        await cluster.DeactivateAsync();

        Assert.Empty(cluster.Storage.Texts);
        Assert.Empty(cluster.Reminders.Grains);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Journal.MostInHead)]
    public async Task An_idle_object_drops_its_receipts_and_their_replies(int padding)
    {
        var time = new FakeTimeProvider();
        cluster.Time = time;
        JoinClient<Mailbox> mailbox = cluster.Client<Mailbox>();
        await mailbox.Put("card 4111").Soon();
        await mailbox.Put("stays").Soon();
        var open = new TaskCompletionSource();
        cluster.Storage.BeforeWrite = () => open.Task;

        // The reply goes into a segment, beside a message that stays.
        Task[] calls = [mailbox.Put("first"), mailbox.Take(), mailbox.Put(new string('x', padding))];
        open.SetResult();
        await Task.WhenAll(calls).Soon();
        cluster.Crash();
        Assert.Contains(cluster.Storage.Texts.Values, text => text.Contains("\"reply\":\"card 4111\""));

        time.Advance(cluster.Reminders.DueTimes.Single());
        await cluster.TickRemindersAsync();
        Assert.DoesNotContain(cluster.Storage.Texts.Values, text => text.Contains("card 4111"));
        Assert.Empty(cluster.Reminders.Grains);
        Assert.Equal(3, (await mailbox.PendingAsync().Soon()).Count);
    }

    [Fact]
    public async Task A_stale_activation_can_neither_put_off_nor_remove_a_reminder()
    {
        using var stale = new FakeCluster(cluster.Storage, cluster.Reminders);
        await stale.Client<Reminders>().Row(1).Soon();
        await cluster.Client<Reminders>().Own("soon", TimeSpan.FromSeconds(8)).Soon();
        cluster.Crash();

        var isRefused = new TaskCompletionSource();
        stale.Network = async (attempt, deliver) =>
        {
            await deliver(attempt);
            isRefused.SetResult();
            return await new TaskCompletionSource<Wire.Outcome>().Task;
        };
        _ = stale.Client<Reminders>().Own("late", TimeSpan.FromMinutes(5));
        await isRefused.Task.Soon();

        Assert.Equal(TimeSpan.FromSeconds(8), cluster.Reminders.DueTimes[0]);
    }

    [Fact]
    public async Task A_reminder_of_an_object_that_was_never_stored_goes()
    {
        cluster.Client<Orders>();
        await cluster.Reminders.Of("orders/0/a").AddAsync("wake-1", TimeSpan.Zero);
        await cluster.TickRemindersAsync();

        Assert.Empty(cluster.Reminders.Grains);
    }
}
