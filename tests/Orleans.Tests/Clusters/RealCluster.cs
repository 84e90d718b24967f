using Cluster;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Persistence;

namespace JoinGen.Orleans.Tests;

/// <summary>Orleans silos in this process, on loopback, with their membership, reminders and grains in a Garnet server.</summary>
internal sealed class RealCluster : IAsyncDisposable
{
    private readonly List<Silo> silos = [];

    public Store Store { get; } = new();

    public World World { get; } = new();

    public async Task<Silo> StartSiloAsync(Action<ISiloBuilder> addMore = null)
    {
        var link = new Link(Store.Port);
        HostApplicationBuilder builder = LoopbackCluster.NewHost();
        builder.Services.AddSingleton(World);
        builder.UseOrleans(silo => silo.UseStore(Store.Port, link.Port)
            .AddDurable<Counter>().AddDurable<Mailbox>().AddDurable<Orders>().AddDurable<Reminder>().AddDurable<Desk>()
            .Configure<ReminderOptions>(options => options.MinimumReminderPeriod = TimeSpan.FromSeconds(1))
            .Configure<ClusterMembershipOptions>(options => options.TableRefreshTimeout = TimeSpan.FromSeconds(1)));
        builder.UseOrleans(silo => addMore?.Invoke(silo));
        builder.Services.AddOptions<RedisStorageOptions>("Default").PostConfigure(options => options.ConfigurationOptions.BacklogPolicy = StackExchange.Redis.BacklogPolicy.FailFast);
        silos.Add(new Silo(builder.Build(), link));
        await silos[^1].Host.StartAsync().WaitAsync(TimeSpan.FromMinutes(1));
        return silos[^1];
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(silos.Select(silo => silo.KillAsync()));
        Store.Dispose();
    }

    public sealed record Silo(IHost Host, Link Link)
    {
        private Task killed;

        public IGrainFactory Grains => Host.Services.GetRequiredService<IGrainFactory>();

        /// <summary>Its grains can write nothing more, and none is deactivated.</summary>
        public Task KillAsync() => killed ??= Task.Run(async () =>
        {
            Link.Dispose();
            await Host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
    }
}
