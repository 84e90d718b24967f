using System.Collections.Concurrent;
using System.Reflection;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Hosting;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Orleans.Storage;

namespace JoinGen.Orleans.Tests;

/// <summary>Real clients and partitions with no Orleans between them, so that a test decides when each write, answer and crash happens.</summary>
internal sealed class FakeCluster : IDisposable
{
    private readonly ConcurrentDictionary<string, HostedClass> classes = new();
    private readonly ConcurrentDictionary<string, PartitionHost> hosts = new();

    /// <param name="storage">Two clusters with the same have two activations of each grain.</param>
    /// <param name="reminders">Likewise.</param>
    public FakeCluster(FakeStorage storage = null, FakeReminders reminders = null)
    {
        Storage = storage ?? new FakeStorage();
        Reminders = reminders ?? new FakeReminders();
        Grains = Stub.Of<IGrainFactory>(getGrain => Stub.Of<ISiteGrain>(ask => Network((Attempt)ask[0], attempt => AskAsync((string)getGrain[0], attempt))));
    }

    public FakeStorage Storage { get; }

    public FakeReminders Reminders { get; }

    public IGrainFactory Grains { get; }

    public World World { get; } = new();

    /// <summary>The clock in the objects' options.</summary>
    public FakeTimeProvider Clock { get; init; } = new(new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));

    /// <summary>The clock of the machinery, and of objects without options.</summary>
    public TimeProvider Time { get; set; } = TimeProvider.System;

    public Action<Action> Pool { get; init; } = work => ThreadPool.UnsafeQueueUserWorkItem(work => work(), work, preferLocal: false);

    public Func<string> NewName { get; init; } = JournalStore.RandomWriter;

    /// <summary>What stands between this cluster and its storage, if anything.</summary>
    public IGrainStorage Link { get; set; }

    public Action<RuleFailure> OnError { get; set; }

    public Func<Attempt, Func<Attempt, Task<Outcome>>, Task<Outcome>> Network { get; set; } = (attempt, deliver) => deliver(attempt);

    /// <summary>Stands for the other silos: whether one has a class, and can read a channel.</summary>
    public Func<string, string, bool> TryMove { get; set; } = (_, _) => false;

    public ConcurrentQueue<string> Log { get; } = new();

    /// <summary>Deploys a class, in place of any other of its name, and makes a client.</summary>
    public JoinClient<T> Client<T>(string key = "a", TimeSpan? patience = null)
        where T : class, IDurable
    {
        classes[T.Description.Name] = HostedClass.Of<T>();
        return Grains.GetJoinClient<T>(key, patience);
    }

    /// <summary>Completes when a site has next told a client that its call waits.</summary>
    public Task WhenWaiting()
    {
        var waiting = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Network = (attempt, deliver) =>
        {
            Task<Outcome> outcome = deliver(attempt);
            _ = attempt.Intent == Intent.GoOnWaiting && waiting.TrySetResult();
            return outcome;
        };
        return waiting.Task.Soon();
    }

    public void Crash() => Array.ForEach(Evict(), host => host.Dispose());

    public Task DeactivateAsync() => Task.WhenAll(Evict().Select(host => host.CloseAsync(default))).Soon();

    /// <summary>Ticks each reminder, due or not, and waits for the write that follows.</summary>
    public async Task TickRemindersAsync()
    {
        foreach (string grain in Reminders.Grains)
        {
            await HostOf(grain).OnReminderAsync();
            if (PartitionAddress.InGrainKey(grain) is { } address)
            {
                await AskAsync(grain, new Attempt(Intent.List, classes[address.Class].Class.Partitions));
            }
        }
    }

    public void Dispose() => Crash();

    private PartitionHost[] Evict() =>
        [.. hosts.Keys.Order(StringComparer.Ordinal).Select(grain => hosts.TryRemove(grain, out PartitionHost host) ? host : null).OfType<PartitionHost>()];

    private async Task<Outcome> AskAsync(string grain, Attempt attempt)
    {
        Outcome outcome = await HostOf(grain).AskAsync(attempt);

        // As after a real network, the client does not go on inside the site's own code.
        await Task.Yield();
        return outcome;
    }

    private PartitionHost HostOf(string grain) => hosts.GetOrAdd(grain, _ => new Grain(this, grain).Host);

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    public class Stub : DispatchProxy
    {
        private Func<object[], object> answer;

        public static T Of<T>(Func<object[], object> answer)
        {
            T stub = Create<T, Stub>();
            ((Stub)(object)stub).answer = answer;
            return stub;
        }

        protected override object Invoke(MethodInfo targetMethod, object[] args) => answer(args);
    }

    private sealed class Grain(FakeCluster cluster, string grain) : IGrainServices, ILogger, IServiceProvider
    {
        public PartitionHost Host => field ??= new PartitionHost(grain, this);

        public ILogger Logger => this;

        public IGrainFactory Grains => cluster.Grains;

        public IGrainStorage Storage => cluster.Link ?? cluster.Storage;

        public IReminders Reminders => cluster.Reminders.Of(grain);

        public IServiceProvider Services => this;

        public TimeProvider Time => cluster.Time;

        public object GetService(Type serviceType) =>
            Array.Find([cluster.World, cluster.Grains, new JoinOptions { TimeProvider = cluster.Clock, OnError = cluster.OnError }], (object service) => serviceType.IsInstanceOfType(service));

        public HostedClass FindClass(string name) => cluster.classes.GetValueOrDefault(name);

        public string NewName() => cluster.NewName();

        public void RunOnPool<TState>(Action<TState> work, TState state) => cluster.Pool(() => work(state));

        public bool TryMoveTo(string className, string channel) => cluster.TryMove(className, channel);

        public void Leave()
        {
            cluster.hosts.TryRemove(KeyValuePair.Create(grain, Host));
            cluster.Pool(Host.Dispose);
        }

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            cluster.Log.Enqueue(formatter(state, exception));
    }
}
