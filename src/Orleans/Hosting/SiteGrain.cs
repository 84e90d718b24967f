using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Concurrency;

namespace JoinGen.Orleans.Hosting;

/// <summary>Gives a <see cref="Site"/> its place in a cluster. It is reentrant, so a request that waits holds up no other.</summary>
[Reentrant, GrainType("joingen")]
internal sealed class SiteGrain(IGrainContext context, IGrainFactory grains, IOptions<ReminderOptions> reminders, IHostApplicationLifetime host, ILoggerFactory loggers)
    : IGrainBase, ISiteGrain, IRemindable, IHome, IDisposable
{
    private const string ReminderName = "wake";

    private readonly SiteAddress address = SiteAddress.Parse(context.GrainId.Key.ToString()!);
    private Task<Site>? opening;
    private Site? site;
    private bool isLeaving;
    private CancellationTokenRegistration hostStopped;

    public IGrainContext GrainContext => context;

    public ILogger Logger { get; } = loggers.CreateLogger("JoinGen.Orleans");

    public TimeSpan ReminderPeriod => reminders.Value.MinimumReminderPeriod;

    public Task<Outcome> AskAsync(Attempt request) => site?.AskAsync(request) ?? OpenAndAskAsync(request);

    public async Task ReceiveReminder(string reminderName, TickStatus status) => (site ?? await OpenAsync()).OnReminder();

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token)
    {
        isLeaving = true;
        return site?.CloseAsync(token) ?? Task.CompletedTask;
    }

    public void Dispose()
    {
        isLeaving = true;
        hostStopped.Dispose();
        site?.Dispose();
    }

    public Task RemindAsync(TimeSpan dueTime) => this.RegisterOrUpdateReminder(ReminderName, dueTime, ReminderPeriod);

    public async Task<Func<Task>> FindReminderAsync() => await this.GetReminder(ReminderName) is { } found ? () => this.UnregisterReminder(found) : () => Task.CompletedTask;

    public async Task ClaimLayoutAsync(int partitions)
    {
        Outcome outcome;
        try
        {
            outcome = await (address with { Partition = 0 }).In(grains).AskAsync(new Attempt(Intent.List, partitions));
        }
        catch (Exception exception)
        {
            outcome = Outcome.Unavailable(exception.Message);
        }

        if (outcome.Kind != OutcomeKind.Done)
        {
            throw outcome.Kind == OutcomeKind.Failed ? RemoteErrors.Rebuild(outcome, null) : new UnavailableException(outcome.Text!);
        }
    }

    public void Leave() => context.Deactivate(new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "Another activation has written to its store."));

    private async Task<Outcome> OpenAndAskAsync(Attempt request)
    {
        try
        {
            await OpenAsync();
        }
        catch (Exception exception)
        {
            return exception is UnavailableException ? Outcome.Unavailable(exception.Message) : RemoteErrors.Describe(exception);
        }

        return await site!.AskAsync(request);
    }

    /// <summary>Not in OnActivateAsync, whose failure would reach the caller as Orleans's own, without its cause.</summary>
    private Task<Site> OpenAsync() => opening is null or { IsCompleted: true, IsCompletedSuccessfully: false } ? opening = LoadAsync() : opening;

    private async Task<Site> LoadAsync()
    {
        IServiceProvider services = context.ActivationServices;
        HostedClass hosted = services.GetService<HostedClasses>()?.Find(address.Class)
            ?? throw new InvalidOperationException($"The silo does not host the durable class \"{address.Class}\". Call AddDurable for it on every silo.");
        var loaded = new Site(hosted.Class, address, this, Payloads.For(grains), new Shelf(SiloCheck.StorageOf(services), context.GrainId));
        try
        {
            await loaded.OpenAsync(() => isLeaving ? throw new UnavailableException(UnavailableException.Moving) : hosted.Make(services, address.Key));
        }
        catch
        {
            loaded.Dispose();
            throw;
        }

        // A silo that is stopped without grace deactivates nothing.
        hostStopped = host.ApplicationStopped.Register(loaded.Dispose);
        return site = loaded;
    }
}
