using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Concurrency;
using Orleans.Runtime.Placement;
using Orleans.Storage;

namespace JoinGen.Orleans.Hosting;

/// <summary>Gives a partition its place in a cluster. It is reentrant, so a request that waits holds up no other.</summary>
[Reentrant, GrainType(GrainStates.GrainType)]
internal sealed class PartitionGrain : IGrainBase, ISiteGrain, IRemindable, IGrainServices, IReminders, IDisposable
{
    private readonly PartitionHost host;
    private readonly CancellationTokenRegistration siloStopped;

    public PartitionGrain(
        IGrainContext context,
        IGrainFactory grains,
        IOptions<ReminderOptions> reminders,
        IHostApplicationLifetime silo,
        ILoggerFactory loggers)
    {
        GrainContext = context;
        Grains = grains;
        Period = reminders.Value.MinimumReminderPeriod;
        Logger = loggers.CreateLogger("JoinGen.Orleans");
        host = new PartitionHost(context.GrainId.Key.ToString()!, this);

        // A silo that is stopped without grace deactivates nothing.
        siloStopped = silo.ApplicationStopped.UnsafeRegister(static host => ((PartitionHost)host!).Dispose(), host);
    }

    public IGrainContext GrainContext { get; }

    public IGrainFactory Grains { get; }

    public TimeSpan Period { get; }

    public ILogger Logger { get; }

    public IServiceProvider Services => GrainContext.ActivationServices;

    public IGrainStorage Storage => SiloCheck.StorageOf(Services);

    public IReminders Reminders => this;

    public TimeProvider Time => TimeProvider.System;

    public Task<Outcome> AskAsync(Attempt request) => host.AskAsync(request);

    public Task ReceiveReminder(string reminderName, TickStatus status) => host.OnReminderAsync();

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token) => host.CloseAsync(token);

    public void Dispose()
    {
        siloStopped.Dispose();
        host.Dispose();
    }

    public async Task<Reminder> AddAsync(string name, TimeSpan dueTime) =>
        Describe(await this.RegisterOrUpdateReminder(name, dueTime, Period));

    public async Task<IReadOnlyList<Reminder>> ListAsync() => (await this.GetReminders()).ConvertAll(Describe);

    public HostedClass? FindClass(string name) => Services.GetService<HostedClasses>()?.Find(name);

    public string NewName() => JournalStore.RandomWriter();

    public void RunOnPool<TState>(Action<TState> work, TState state) => ThreadPool.UnsafeQueueUserWorkItem(work, state, preferLocal: false);

    public bool TryMoveTo(string className, string? channel)
    {
        if (SiloBuilds.FindOther(Services, className, channel) is not { } silo)
        {
            return false;
        }

        GrainContext.Migrate(new() { [IPlacementDirector.PlacementHintKey] = silo });
        return true;
    }

    public void Leave() =>
        GrainContext.Deactivate(new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "It must read its store again."));

    private Reminder Describe(IGrainReminder reminder) => new(reminder.ReminderName, () => this.UnregisterReminder(reminder));
}
