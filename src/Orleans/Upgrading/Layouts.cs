using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Upgrading;

/// <summary>Refuses a build that would spread an object's messages in another way than the store has them.</summary>
internal static class Layouts
{
    public static void Check(DurablePartition partition, LayoutRecord stored)
    {
        if (stored.Partitions != partition.Class.Partitions)
        {
            throw OtherCount(partition.Class, partition.Address.Key, $"is stored in {stored.Partitions}");
        }

        foreach ((string name, int position) in stored.Keys ?? [])
        {
            if (partition.Reader.Shapes.ChannelOf(name) is { } channel && channel.Key != position)
            {
                throw OtherKey(partition, $"is partitioned by argument {position + 1} of {name}");
            }
        }
    }

    /// <summary>Null where there is one partition, and so no key to keep.</summary>
    public static SortedDictionary<string, int>? KeysOf(DurableClass type) =>
        type.Partitions == 1
            ? null
            : new(type.Channels.ToDictionary(channel => channel.StoredName, channel => channel.Key), StringComparer.Ordinal);

    public static InvalidOperationException OtherCount(DurableClass type, string key, string other) => new(
        $"{type.Name} \"{key}\" {other} partitions, and the silo's build has {type.Partitions}. "
        + "Messages would miss their partners, so set Partitions back, or use a new key.");

    public static InvalidOperationException OtherKey(DurablePartition partition, string other) => new(
        $"{partition.Class.Name} \"{partition.Address.Key}\" {other}, and the silo's build has another PartitionBy. "
        + "Messages would miss their partners, so set PartitionBy back, or use a new key.");
}
