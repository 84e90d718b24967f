using System.ComponentModel;
using System.Diagnostics.Metrics;

namespace JoinGen.CompilerServices;

/// <summary>The <c>JoinGen</c> meter.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RuleMetrics
{
    private static readonly Meter Meter = new("JoinGen");
    private static readonly Counter<long> Firings =
        Meter.CreateCounter<long>("joingen.rule.firings", "{firing}", "Rules that have started.");
    private static readonly Counter<long> Failures =
        Meter.CreateCounter<long>("joingen.rule.failures", "{failure}", "Exceptions from rules, and from user code in their patterns.");
    private static readonly Counter<long> Drops =
        Meter.CreateCounter<long>("joingen.message.drops", "{message}", "Messages that were dropped.");
    private static readonly ObservableUpDownCounter<long> Pending =
        Meter.CreateObservableUpDownCounter(
            "joingen.message.pending",
            PendingGauge.Observe,
            "{message}",
            "Messages that no rule has taken yet.");

    /// <summary>Whether anyone counts the firings.</summary>
    public static bool CountsFirings => Firings.Enabled;

    /// <summary>Whether anyone counts the failures. If so, no rule's exception may simply go up its caller's stack.</summary>
    public static bool CountsFailures => Failures.Enabled;

    internal static void Fired(JoinRule rule) => Count(Firings, rule.Tags);

    internal static void Failed(JoinRule rule) => Count(Failures, rule.Tags);

    internal static bool CountsPending => Pending.Enabled;

    internal static bool CountsDrops => Drops.Enabled;

    internal static void Dropped(RuleTable table, int channel) =>
        Count(Drops, [new("class", table.ClassName), new("channel", table.Channels[channel].Name)]);

    private static void Count(Counter<long> counter, ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        if (!counter.Enabled)
        {
            return;
        }

        try
        {
            counter.Add(1, tags);
        }
        catch (Exception)
        {
            // A listener only watches. Its failure is not the rule's, and must not cost the rule its messages.
        }
    }
}
