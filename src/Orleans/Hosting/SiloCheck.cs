using JoinGen.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Providers;
using Orleans.Storage;

namespace JoinGen.Orleans.Hosting;

/// <summary>
/// Stops a silo from starting without what its durable classes need. There is no falling back on memory, which would lose messages.
/// </summary>
internal sealed class SiloCheck(IServiceProvider services) : IConfigurationValidator
{
    public const string StorageName = "JoinGen";

    public static IGrainStorage StorageOf(IServiceProvider services) =>
        services.GetKeyedService<IGrainStorage>(StorageName)
        ?? services.GetKeyedService<IGrainStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME)
        ?? throw new OrleansConfigurationException(
            $"Durable join classes need a grain storage that is named \"{StorageName}\" or is the default. "
            + "Add one, as with AddRedisGrainStorageAsDefault.");

    public void ValidateConfiguration()
    {
        foreach (HostedClass hosted in services.GetRequiredService<HostedClasses>().All)
        {
            if (ScopedServices.FindMissing(services, hosted.Class.Table.Rules) is { } problem)
            {
                throw new OrleansConfigurationException(problem);
            }
        }

        _ = StorageOf(services);
        if (services.GetService<IReminderTable>() is null)
        {
            throw new OrleansConfigurationException(
                "Durable join classes need reminders, to wake for their deadlines and interrupted rules. "
                + "Add them, as with UseRedisReminderService.");
        }
    }
}
