using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;

namespace JoinGen.Orleans.Hosting;

/// <summary>The silo for those who have set up none.</summary>
internal sealed class LocalSilo(IServiceProvider services) : IConfigurationValidator
{
    public static ISiloBuilder SetUp(ISiloBuilder silo)
    {
        if (silo.Services.Any(service => !service.IsKeyedService && service.ImplementationType == typeof(LocalSilo)))
        {
            return silo;
        }

        silo.Services.AddTransient<IConfigurationValidator, LocalSilo>();

        // Without a gateway, no client can connect from outside the process.
        return silo
            .UseLocalhostClustering(FreePort(), gatewayPort: 0)
            .AddMemoryGrainStorage(SiloCheck.StorageName)
            .UseInMemoryReminderService();
    }

    /// <summary>Beside a real cluster's set-up, the store in memory would silently win.</summary>
    public void ValidateConfiguration()
    {
        if (services.GetServices<IMembershipTable>().Count() > 1)
        {
            throw new OrleansConfigurationException(
                "AddDurable on the host's builder starts a silo of its own, with its store in memory. "
                + "This host sets up Orleans too, so call AddDurable on the silo's builder.");
        }
    }

    private static int FreePort()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }
}
