using JoinGen.Compatibility.Tests.Version010;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans;

namespace JoinGen.Compatibility.Tests;

/// <summary>A durable class that JoinGen 0.1.0 compiled runs in a current silo, and has the operations that came later.</summary>
public sealed class Durable010Tests
{
    [Fact(Timeout = 120_000)]
    public async Task It_matches_commits_in_one_step_knows_ids_and_is_deleted()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.AddDurable<Ledger>();
        using IHost host = builder.Build();
        await host.StartAsync();
        JoinClient<Ledger> ledger = host.Services.GetRequiredService<IGrainFactory>().GetJoinClient<Ledger>("Any Key");

        await Task.WhenAll(ledger.Credit(1, 5), ledger.Credit(1, 5), ledger.Credit(2));
        Assert.Equal(6, await ledger.Read());

        await JoinClients.WithId(ledger, "1").Put("a");
        await JoinClients.WithId(ledger, "1").Put("a");
        await ledger.Put("b");
        Assert.Equal(("a", "b"), (await ledger.Take(), await ledger.Take()));

        await JoinClients.DeleteAsync(ledger);
        Assert.Equal(0, await ledger.Read());
        await host.StopAsync();
    }
}
