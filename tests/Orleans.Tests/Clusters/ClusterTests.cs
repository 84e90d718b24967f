using System.Text.Json;
using Cluster;
using Microsoft.Extensions.DependencyInjection;
using StackExchange.Redis;

namespace JoinGen.Orleans.Tests;

public abstract class ClusterTest : IAsyncLifetime
{
    private protected RealCluster Cluster { get; private set; }

    protected World World => Cluster.World;

    public Task InitializeAsync() => Task.FromResult(Cluster = new RealCluster());

    public Task DisposeAsync() => Cluster.DisposeAsync().AsTask();
}

public sealed class KilledSiloTests : ClusterTest
{
    [Fact]
    public async Task The_survivor_takes_over_messages_rules_and_calls()
    {
        RealCluster.Silo victim = await Cluster.StartSiloAsync();
        await victim.Grains.GetJoinClient<Counter>("a").Add(5).Soon();
        await victim.Grains.GetJoinClient<Mailbox>("a").PendingAsync().Soon();
        JoinClient<Orders> orders = victim.Grains.GetJoinClient<Orders>("a");
        World.Hang();
        await orders.Placed(1, "lamp").Soon();
        await orders.Placed(2, "rug").Soon();
        await orders.Paid(1).Soon();
        Assert.Equal("ship lamp", await World.Next());

        RealCluster.Silo survivor = await Cluster.StartSiloAsync();
        JoinClient<Counter> counter = survivor.Grains.GetJoinClient<Counter>("a");
        World.Mend();
        Task killing = Task.CompletedTask;
        await Parallel.ForAsync(0, 200, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (call, token) =>
        {
            killing = call == 100 ? victim.KillAsync() : killing;
            await counter.Add(1, token);
        }).WaitAsync(TimeSpan.FromMinutes(2));
        Assert.Equal(205, await counter.Get().Soon());

        // Nobody has called the orders since: the reminder alone brings the rule back.
        Assert.Equal("ship lamp", await World.Next());
        await survivor.Grains.GetJoinClient<Orders>("a").Paid(2).Soon();
        Assert.Equal("ship rug", await World.Next());
    }
}

public sealed class RestartTests : ClusterTest
{
    [Fact]
    public async Task All_is_there_after_a_full_restart()
    {
        RealCluster.Silo first = await Cluster.StartSiloAsync();
        JoinClient<Mailbox> mailbox = first.Grains.GetJoinClient<Mailbox>("a");
        await first.Grains.GetJoinClient<Counter>("a").Add(5).Soon();
        await Task.WhenAll(Enumerable.Range(0, 500).Select(item => mailbox.Put($"{item}"))).Soon();
        string before = await mailbox.TextAsync();
        await first.Host.StopAsync().WaitAsync(TimeSpan.FromMinutes(1));

        RealCluster.Silo second = await Cluster.StartSiloAsync();
        Assert.Equal(5, await second.Grains.GetJoinClient<Counter>("a").Get().Soon());
        Assert.Equal(before, await second.Grains.GetJoinClient<Mailbox>("a").TextAsync());
        Assert.Equal(500, before.Split(' ').Distinct().Count());
    }

    [Fact]
    public async Task A_deadline_that_passes_while_nothing_runs_wakes_its_grain()
    {
        RealCluster.Silo first = await Cluster.StartSiloAsync();
        World.Hang();
        await first.Grains.GetJoinClient<Reminder>("a").Note("ring").Soon();
        Task deadline = Task.Delay(TimeSpan.FromSeconds(3));
        await first.KillAsync();

        // The passing of real time is what is tested.
        await deadline;
        World.Mend();
        RealCluster.Silo second = await Cluster.StartSiloAsync();
        Assert.Equal("ring", await World.Next());
        Assert.Equal("", await second.Grains.GetJoinClient<Reminder>("a").SettledAsync());
    }
}

public sealed class StoreTests : ClusterTest
{
    [Fact]
    public async Task Calls_and_waiting_callers_outlast_a_store_that_is_down()
    {
        RealCluster.Silo silo = await Cluster.StartSiloAsync();
        JoinClient<Mailbox> mailbox = silo.Grains.GetJoinClient<Mailbox>("a");
        JoinClient<Counter> counter = silo.Grains.GetJoinClient<Counter>("a"), unloaded = silo.Grains.GetJoinClient<Counter>("b");
        Task<string> take = mailbox.Take();
        await Task.WhenAll(counter.Add(), mailbox.PendingAsync()).Soon();

        silo.Link.Cut();
        Task[] calls = [counter.Add(), counter.Add(), unloaded.Add(), mailbox.Put("a")];
        SiteLostException error = await Assert.ThrowsAsync<SiteLostException>(() => silo.Grains.GetJoinClient<Mailbox>("b", TimeSpan.FromSeconds(1)).Put("b").Soon());
        Assert.Contains("Its store cannot be read", error.Message);
        Assert.DoesNotContain(calls.Append(take), call => call.IsCompleted);

        silo.Link.Mend();
        await Task.WhenAll(calls).WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal((3, 1, "a"), (await counter.Get().Soon(), await unloaded.Get().Soon(), await take.Soon()));
    }

    /// <summary>The keys and the wrapping are written out here, since stored data depends on them too.</summary>
    [Fact]
    public async Task Version_1_loads_from_Redis()
    {
        await using ConnectionMultiplexer redis = await ConnectionMultiplexer.ConnectAsync(LoopbackCluster.Redis(Cluster.Store.Port));
        foreach ((string name, string text) in StoredFormTests.Fixture(1))
        {
            string data = $$"""{"$id":"1","$type":"JoinGen.Orleans.Storage.StoredText, JoinGen.Orleans","Text":{{JsonSerializer.Serialize(text)}}}""";
            await redis.GetDatabase().HashSetAsync($"default/state/joingen/desk/0/a/{name}", [new("etag", "1"), new("data", data)]);
        }

        RealCluster.Silo silo = await Cluster.StartSiloAsync();
        Assert.EndsWith("Copy(\"archive\") Served(8)", await silo.Grains.GetJoinClient<Desk>("a").SettledAsync());
    }
}

public sealed class WaitingTests : ClusterTest
{
    [Fact]
    public async Task A_caller_waits_past_the_response_timeout_cancels_or_hears_of_the_loss_of_its_site()
    {
        RealCluster.Silo home = await Cluster.StartSiloAsync();
        await Task.WhenAll("abc".Select(key => home.Grains.GetJoinClient<Mailbox>($"{key}").PendingAsync())).Soon();
        RealCluster.Silo away = await Cluster.StartSiloAsync();

        // While a silo joins, the directory may not know a grain. A second activation must not then land on the new silo.
        RequestContext.Set(
            global::Orleans.Runtime.Placement.IPlacementDirector.PlacementHintKey,
            home.Host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress);
        using var cancellation = new CancellationTokenSource();
        Task<string>[] takes = [.. "abc".Select(key => away.Grains.GetJoinClient<Mailbox>($"{key}").Take(key == 'b' ? cancellation.Token : default))];

        // The passing of real time is what is tested: a request to a site times out after 10 seconds.
        await Task.Delay(TimeSpan.FromSeconds(11));
        await away.Grains.GetJoinClient<Mailbox>("a").Put("at last").Soon();
        Assert.Equal("at last", await takes[0].Soon());

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => takes[1].Soon());

        await home.KillAsync();
        Assert.Contains("stopped before it had answered", (await Assert.ThrowsAsync<SiteLostException>(() => takes[2].WaitAsync(TimeSpan.FromMinutes(2)))).Message);
    }
}

public sealed class RollingUpgradeTests : ClusterTest
{
    [Fact]
    public async Task A_call_reaches_a_silo_that_has_its_class_and_its_channel_and_waits_while_none_is_up()
    {
        RealCluster.Silo old = await Cluster.StartSiloAsync(silo => silo.AddDurable<Wallet>());
        string[] keys = [.. Enumerable.Range(0, 10).Select(key => $"Key {key}")];
        await Task.WhenAll(keys.Select(key => old.Grains.GetJoinClient<Wallet>(key).Deposit(100))).Soon();
        Task newChannel = Task.WhenAll(keys.Select(key => old.Grains.GetJoinClient<WalletConverted>(key).Credit(5)));
        Task newClass = Task.WhenAll(keys.Select(key => old.Grains.GetJoinClient<Triage>(key).Patient(1, "cough")));

        await Cluster.StartSiloAsync(silo => silo.AddDurable<WalletConverted>().AddDurable<Triage>());
        await Task.WhenAll(newChannel, newClass).WaitAsync(TimeSpan.FromMinutes(2));

        string[] balances = await Task.WhenAll(keys.Select(key => old.Grains.GetJoinClient<Wallet>(key).Read())).Soon();
        Assert.All(balances, balance => Assert.Equal("105 and 0", balance));
    }
}
