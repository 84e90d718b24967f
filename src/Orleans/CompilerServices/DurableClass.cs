using System.ComponentModel;
using System.Reflection;
using JoinGen.CompilerServices;

namespace JoinGen.Orleans.CompilerServices;

/// <summary>Describes a durable class to its clients and its partitions.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DurableClass
{
    private readonly Dictionary<int, DurableChannel> byIndex;

    /// <summary>Makes the description.</summary>
    public DurableClass(
        Type type,
        string name,
        int partitions,
        RuleTable table,
        Func<object, int, IDurableMessage[][], Firing?> rematch,
        DurableChannel[] channels)
    {
        Type = type;
        Name = name;
        Partitions = partitions;
        Table = table;
        Rematch = rematch;
        Array.ForEach(channels, channel => channel.BelongTo(table));
        byIndex = channels.ToDictionary(channel => channel.Index);
    }

    internal Type Type { get; }

    internal DurableAttribute Settings => field ??= Type.GetCustomAttribute<DurableAttribute>() ?? new DurableAttribute();

    internal string Name { get; }

    internal int Partitions { get; }

    internal RuleTable Table { get; }

    internal Func<object, int, IDurableMessage[][], Firing?> Rematch { get; }

    internal IEnumerable<DurableChannel> Channels => byIndex.Values;

    internal DurableChannel this[int index] => byIndex[index];
}
