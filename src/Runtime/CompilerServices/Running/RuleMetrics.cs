using System.ComponentModel;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace JoinGen.CompilerServices;

/// <summary>The <c>JoinGen</c> meter.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RuleMetrics
{
    private static readonly Meter Meter = new("JoinGen");
    private static readonly Counter<long> Firings = Meter.CreateCounter<long>("joingen.rule.firings", "{firing}", "Rules that have started.");
    private static readonly Counter<long> Failures = Meter.CreateCounter<long>("joingen.rule.failures", "{failure}", "Exceptions from rules, and from user code in their patterns.");

    /// <summary>Whether anyone listens. If so, every rule runs through a <see cref="Firing"/>, which counts.</summary>
    public static bool IsOn
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Firings.Enabled | Failures.Enabled;
    }

    internal static void Fired(JoinRule rule) => Count(Firings, rule);

    internal static void Failed(JoinRule rule) => Count(Failures, rule);

    private static void Count(Counter<long> counter, JoinRule rule)
    {
        if (counter.Enabled)
        {
            counter.Add(1, new("class", rule.Table.ClassName), new("rule", rule.Name));
        }
    }
}
