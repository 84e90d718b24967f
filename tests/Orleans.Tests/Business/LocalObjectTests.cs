using JoinGen.Testing;

namespace JoinGen.Orleans.Tests;

public sealed class LocalObjectTests
{
    [Fact]
    public void The_explorer_runs_objects_that_call_each_other_through_clients()
    {
        Exploration result = Explorer.Explore(async scenario =>
        {
            var objects = new LocalObjects();
            JoinClient<Cluster.Account> ada = objects.Add("ada", new Cluster.Account(objects.Grains));
            JoinClient<Cluster.Account> bo = objects.Add("bo", new Cluster.Account(objects.Grains));
            Task PayAsync() => Cluster.AccountClientExtensions.TransferAsync(JoinClients.WithId(ada, "rent"), "bo", 30);

            await Task.WhenAll(scenario.Spawn(PayAsync), scenario.Spawn(PayAsync));
            scenario.Observe(await Cluster.AccountClientExtensions.ReadAsync(bo));
        });

        result.ThrowIfFailed();
        Assert.True(result.IsComplete);
        Assert.Equal(["Statement { Balance = 1030, Deposits = 1 }"], result.Outcomes);
    }

    [Fact]
    public async Task A_local_client_lists_calls_and_deletes_as_a_real_one_does()
    {
        var objects = new LocalObjects();
        JoinClient<Counter> counter = objects.Grains.GetJoinClient<Counter>("a");
        Assert.Contains("Call LocalObjects.Add", (await Assert.ThrowsAsync<InvalidOperationException>(() => counter.Add())).Message);

        objects.Add("a", new Counter());
        await counter.WithId("1").Add(2);
        await counter.WithId("1").Add(2);
        await Assert.ThrowsAsync<InvalidOperationException>(() => counter.WithId("1").Add(3));
        Assert.Equal(2, await counter.Get().Soon());
        Assert.Equal("Count(2)", await counter.TextAsync());

        await counter.DeleteAsync();
        Assert.Equal("", await counter.TextAsync());
    }
}
