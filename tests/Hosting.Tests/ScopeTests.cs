using System.ComponentModel.Design;
using JoinGen.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace JoinGen.Hosting.Tests;

public sealed class ScopeTests
{
    [Fact]
    public async Task Each_firing_has_a_scope_of_its_own_which_is_disposed_before_its_rule_has_ended()
    {
        TestHost host = await TestHost.StartAsync(services => services.AddScoped<Unit>().AddJoin<Worker>());
        Worker worker = host.Get<Worker>();

        Assert.NotEqual(await worker.Ask().Soon(), await worker.Ask().Soon());
        Assert.Equal(2, host.Deeds.Count);
        await Assert.ThrowsAsync<IOException>(() => worker.Ask(fails: true).Soon());
        Assert.Equal(3, host.Deeds.Count);
        Assert.True(worker.Block());
        Assert.Equal(4, host.Deeds.Count);
        worker.Post();
        await Joins.Of(worker).WhenIdleAsync().Soon();
        Assert.Equal(5, host.Deeds.Count);
    }

    [Fact]
    public async Task A_unit_test_needs_no_container()
    {
        var unit = new Unit([]);
        var worker = new Worker(new JoinOptions { CreateScope = () => Providing(unit) });

        Assert.Equal(unit.Id, await worker.Ask().Soon());
    }

    [Fact]
    public async Task A_missing_service_or_provider_fails_the_rule_and_is_named()
    {
        var unserved = new Worker(new JoinOptions { CreateScope = () => new ServiceContainer() });

        Assert.Contains("Worker.Answer needs the service JoinGen.Hosting.Tests.Unit", await FailureOf(() => unserved.Ask().Soon()));
        Assert.Contains("whose CreateScope is set", await FailureOf(() => new WorkerWithoutOptions().Ask().Soon()));
    }

    [Fact]
    public async Task In_a_host_that_is_known_at_start_up()
    {
        Assert.Contains("needs the service JoinGen.Hosting.Tests.Unit", await FailureOf(() => TestHost.StartAsync(services => services.AddJoin<Worker>())));
        Assert.Contains("a JoinOptions parameter", await FailureOf(() => TestHost.StartAsync(services => services.AddScoped<Unit>().AddJoin<WorkerWithoutOptions>())));

        HostApplicationBuilder silo = Host.CreateEmptyApplicationBuilder(null);
        silo.AddDurable<Clerk>();
        Assert.Contains("Clerk.Ship needs the service", await FailureOf(() => silo.Build().StartAsync()));
    }

    private static async Task<string> FailureOf(Func<Task> call) => (await Assert.ThrowsAnyAsync<Exception>(call)).Message;

    private static ServiceContainer Providing(Unit unit)
    {
        var services = new ServiceContainer();
        services.AddService(typeof(Unit), unit);
        return services;
    }
}
