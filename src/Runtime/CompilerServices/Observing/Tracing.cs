using System.ComponentModel;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The <c>JoinGen</c> activity source and the <c>JoinGen.Timing</c> meter: all that follows a message to its rule.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Tracing
{
    internal static readonly ActivitySource Source = new("JoinGen");

    private static readonly Meter Meter = new("JoinGen.Timing");

    /// <summary>From ten microseconds to an hour, in seconds. The usual buckets are meant for milliseconds.</summary>
    private static readonly InstrumentAdvice<double> Buckets = new()
    {
        HistogramBucketBoundaries = [0.00001, 0.0001, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 60, 600, 3600],
    };

    internal static readonly Histogram<double> Waits =
        Meter.CreateHistogram(
            "joingen.message.wait.duration",
            "s",
            "From a message's arrival to the start of the rule that took it.",
            tags: null,
            Buckets);

    internal static readonly Histogram<double> Durations =
        Meter.CreateHistogram("joingen.rule.duration", "s", "From a rule's start to its end.", tags: null, Buckets);

    /// <summary>Whether anyone listens. If so, each rule needs a <see cref="Firing"/>, and takes no shorter way.</summary>
    public static bool IsOn
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Source.HasListeners() | Waits.Enabled | Durations.Enabled;
    }

    /// <summary>A listener only watches. Its failure is not the rule's.</summary>
    internal static void Record(Histogram<double> histogram, TimeSpan time, in TagList tags)
    {
        try
        {
            histogram.Record(time.TotalSeconds, tags);
        }
        catch (Exception)
        {
            // The measurement is lost, and nothing else.
        }
    }
}

/// <summary>Where a message comes from: the span in which it was sent, if any, and the timestamp of its arrival, or 0.</summary>
internal readonly record struct MessageOrigin(ActivityContext Sender, long Arrival)
{
    public static MessageOrigin Here => new(Activity.Current?.Context ?? default, Tracing.Waits.Enabled ? Stopwatch.GetTimestamp() : 0);
}
