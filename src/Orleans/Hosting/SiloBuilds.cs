using JoinGen.Orleans.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Metadata;

namespace JoinGen.Orleans.Hosting;

/// <summary>
/// Which silos have which classes and channels. Each lists its own among the properties of its grain type, which Orleans spreads.
/// </summary>
internal static class SiloBuilds
{
    private static readonly GrainType PartitionType = GrainType.Create(GrainStates.GrainType);

    /// <summary>Another silo that is up, has the class, and can read the channel if one is given.</summary>
    public static SiloAddress? FindOther(IServiceProvider services, string className, string? channel)
    {
        SiloAddress own = services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        ClusterMembershipSnapshot members = services.GetRequiredService<IClusterMembershipService>().CurrentSnapshot;
        SiloAddress[] others =
        [
            .. from silo in services.GetRequiredService<IClusterManifestProvider>().Current.Silos
               where !silo.Key.Equals(own) && members.GetSiloStatus(silo.Key) == SiloStatus.Active
               let channels = silo.Value.Grains.GetValueOrDefault(PartitionType)?.Properties.GetValueOrDefault(PropertyOf(className))
               where channels is not null && (channel is null || channels.Split(' ').Contains(channel))
               select silo.Key,
        ];
        return others.Length == 0 ? null : others[Random.Shared.Next(others.Length)];
    }

    private static string PropertyOf(string className) => $"joingen.class.{className}";

    internal sealed class Announcer(IEnumerable<HostedClass> classes) : IGrainPropertiesProvider
    {
        public void Populate(Type grainClass, GrainType grainType, Dictionary<string, string> properties)
        {
            foreach (HostedClass hosted in grainType == PartitionType ? classes : [])
            {
                properties[PropertyOf(hosted.Class.Name)] = string.Join(' ', hosted.Shapes.Names);
            }
        }
    }
}
