using System.Globalization;
using JoinGen.CompilerServices;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace JoinGen.Hosting;

/// <summary>Its text names classes and channels, and never the arguments of a message.</summary>
internal sealed class JoinHealthCheck(HostedJoins joins) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        HostedObject[] objects = joins.All;
        string[] faults =
            [.. objects.Where(hosted => hosted.View.Core.Status == JoinStatus.Faulted).Select(hosted => $"{hosted.Name} has faulted.")];
        string[] delays = [.. objects.SelectMany(Delays)];
        HealthStatus status = faults.Length > 0 ? context.Registration.FailureStatus
            : delays.Length > 0 ? HealthStatus.Degraded
            : HealthStatus.Healthy;
        return Task.FromResult(
            new HealthCheckResult(status, status == HealthStatus.Healthy ? null : string.Join(' ', [.. faults, .. delays])));
    }

    private static IEnumerable<string> Delays(HostedObject hosted)
    {
        HostedJoinOptions settings = hosted.Settings;
        if (settings is { MaxPending: null, MaxWait: null })
        {
            yield break;
        }

        PendingCounts counts = PendingCounts.Of(hosted.View.Core);
        foreach (ChannelCount channel in counts.Pending.Where(channel => channel.IsBacklog && channel.Count > settings.MaxPending))
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"{channel.Class}.{channel.Name} has {channel.Count} pending messages.");
        }

        if (counts.OldestCaller is long since
            && hosted.View.Core.CallClock.GetElapsedTime(since) is var waited
            && waited > settings.MaxWait)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"A caller of {hosted.Name} has waited {waited.TotalSeconds:0.###} s.");
        }
    }
}
