using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>
/// Counts the pending messages of each channel, over all objects of a class. Listing every object as it is made would double the cost
/// of a short-lived one, so an object is listed when it first stores a message while someone listens. The list keeps none alive.
/// </summary>
internal static class PendingGauge
{
    private static readonly ConditionalWeakTable<JoinCore, JoinCore> Objects = [];

    public static void Add(JoinCore core) => Objects.TryAdd(core.Root, core.Root);

    public static IEnumerable<Measurement<long>> Observe() =>
        from entry in Objects
        where entry.Key.Status != JoinStatus.Closed
        from channel in PendingCounts.Of(entry.Key).Pending
        group channel.Count by (channel.Class, channel.Name) into same
        select new Measurement<long>(same.Sum(), new KeyValuePair<string, object?>("class", same.Key.Class), new("channel", same.Key.Name));
}
