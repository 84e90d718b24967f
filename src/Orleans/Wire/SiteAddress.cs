using System.Globalization;
using System.Text;
using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans.Wire;

/// <summary>Names the grain of one partition of one object. Both the name and the hash are part of the stored form.</summary>
internal readonly record struct SiteAddress(string Class, int Partition, string Key)
{
    public static SiteAddress Parse(string grainKey)
    {
        string[] parts = grainKey.Split('/', 3);
        return new SiteAddress(parts[0], int.Parse(parts[1], CultureInfo.InvariantCulture), parts[2]);
    }

    public static int PartitionOf(DurableClass type, DurableChannel channel, object?[] arguments) => channel.Key < 0 ? 0 : PartitionOf(arguments[channel.Key], type.Partitions);

    /// <summary>FNV-1a of the key's invariant text, with its halves folded, since its low bits alone see only the low bits of each byte.</summary>
    public static int PartitionOf(object? key, int partitions)
    {
        uint hash = 2166136261;
        foreach (byte part in Encoding.UTF8.GetBytes(key is Enum named ? named.ToString("D") : Convert.ToString(key, CultureInfo.InvariantCulture) ?? ""))
        {
            hash = unchecked((hash ^ part) * 16777619);
        }

        return (int)((hash ^ (hash >> 16)) % partitions);
    }

    public ISiteGrain In(IGrainFactory grains) => grains.GetGrain<ISiteGrain>(ToString());

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Class}/{Partition}/{Key}");
}
