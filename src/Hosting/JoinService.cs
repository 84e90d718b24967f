using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace JoinGen.Hosting;

/// <summary>
/// Makes the join objects before any other service starts, watches them for faults, and drains them after all others have stopped.
/// </summary>
internal sealed class JoinService(
    IServiceProvider services,
    IEnumerable<JoinRegistration> registrations,
    HostedJoins joins,
    IHostApplicationLifetime lifetime,
    IOptions<HostOptions> host) : IHostedLifecycleService, IDisposable
{
    /// <summary>
    /// The end of the shutdown timeout is kept for rules to stop on their closing token, and for handing over what is left.
    /// </summary>
    private static readonly TimeSpan LongestReserve = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource patience = new();
    private readonly Lock gate = new();
    private Task? stopping;

    private TimeSpan Reserve =>
        host.Value.ShutdownTimeout is var timeout && timeout > TimeSpan.Zero && timeout / 4 < LongestReserve ? timeout / 4 : LongestReserve;

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        foreach (JoinRegistration registration in registrations)
        {
            services.GetRequiredService(registration.Type);
        }

        foreach (HostedObject hosted in joins.All)
        {
            hosted.Check(services);
            _ = WatchAsync(hosted);
        }

        return Task.CompletedTask;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        if (host.Value.ShutdownTimeout >= TimeSpan.Zero)
        {
            patience.CancelAfter(host.Value.ShutdownTimeout > Reserve ? host.Value.ShutdownTimeout - Reserve : TimeSpan.Zero);
        }

        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>A host may be stopped twice, and what is left must be handed over once.</summary>
    public Task StoppedAsync(CancellationToken cancellationToken)
    {
        lock (gate)
        {
            return stopping ??= Task.Run(() => DrainAllAsync(cancellationToken), CancellationToken.None);
        }
    }

    public void Dispose() => patience.Dispose();

    /// <summary>An object comes before those that its constructor was given, and before those that its rules ask for.</summary>
    private static List<HostedObject> InDrainingOrder(HostedObject[] byCreation)
    {
        List<HostedObject> order = [];
        HashSet<HostedObject> seen = [];
        void Place(HostedObject hosted)
        {
            if (seen.Add(hosted))
            {
                foreach (HostedObject user in byCreation
                    .Reverse()
                    .Where(user => user.Services.Any(service => service.IsInstanceOfType(hosted.Instance))))
                {
                    Place(user);
                }

                order.Add(hosted);
            }
        }

        foreach (HostedObject hosted in byCreation.Reverse())
        {
            Place(hosted);
        }

        return order;
    }

    private async Task DrainAllAsync(CancellationToken timeout)
    {
        // If the server has used up the whole timeout, a little more is still better than dropping what is left.
        using CancellationTokenSource end = timeout.IsCancellationRequested
            ? new(Reserve)
            : CancellationTokenSource.CreateLinkedTokenSource(timeout);
        using var draining = CancellationTokenSource.CreateLinkedTokenSource(patience.Token, timeout);
        foreach (HostedObject hosted in InDrainingOrder(joins.All))
        {
            await new Shutdown(hosted, services).RunAsync(draining.Token, end.Token);
        }
    }

    private async Task WatchAsync(HostedObject hosted)
    {
        try
        {
            await hosted.View.Completion;
        }
        catch (JoinFaultedException fault)
        {
            // With the host's options, its OnError has logged the failure already.
            RuleFailure cause = fault.Failures[0];
            if (!hosted.HasOptions)
            {
                hosted.Logger.Failure(cause, hosted.Settings.LogsArguments);
            }

            bool stops = hosted.Settings.StopsHostOnFault
                ?? host.Value.BackgroundServiceExceptionBehavior == BackgroundServiceExceptionBehavior.StopHost;
            hosted.Logger.Faulted(hosted.Name, cause.Rule.Name, stops ? "The host is stopping." : "The host goes on.");
            if (stops)
            {
                lifetime.StopApplication();
            }
        }
    }
}
