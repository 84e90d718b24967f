using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace Cluster;

/// <summary>Sets up silos and clients that meet, and keep all their data, in one Redis server on this machine.</summary>
public static class LoopbackCluster
{
    public static ConfigurationOptions Redis(int port) =>
        new() { EndPoints = { { IPAddress.Loopback, port } }, AbortOnConnectFail = false };

    /// <summary>A host that does not log, and leaves Ctrl+C to end the process.</summary>
    public static HostApplicationBuilder NewHost()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>();
        return builder;
    }

    public static ISiloBuilder UseStore(this ISiloBuilder silo, int port, int? portForGrains = null) => silo
        .ConfigureEndpoints(IPAddress.Loopback, Store.FreePort(), Store.FreePort())
        .UseRedisClustering(options => options.ConfigurationOptions = Redis(port))
        .UseRedisReminderService(options => options.ConfigurationOptions = Redis(port))
        .AddRedisGrainStorageAsDefault(options =>
            (options.ConfigurationOptions, options.DeleteStateOnClear) = (Redis(portForGrains ?? port), true));

    public static IClientBuilder UseStore(this IClientBuilder client, int port) => client
        .UseRedisClustering(options => options.ConfigurationOptions = Redis(port))
        .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(1));

    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
