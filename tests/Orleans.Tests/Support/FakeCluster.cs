using System.Collections.Concurrent;
using System.Reflection;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Hosting;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace JoinGen.Orleans.Tests;

/// <summary>Real clients and sites with no Orleans between them, so that a test decides when each write, answer and crash happens.</summary>
internal sealed class FakeCluster : IDisposable
{
    private readonly ConcurrentDictionary<string, HostedClass> classes = new();
    private readonly ConcurrentDictionary<string, Lazy<Task<Site>>> sites = new();

    public FakeCluster(FakeStorage storage = null)
    {
        Storage = storage ?? new FakeStorage();
        Grains = Stub.Of<IGrainFactory>(getGrain => Stub.Of<ISiteGrain>(ask => Network((Attempt)ask[0], attempt => AskAsync((string)getGrain[0], attempt))));
    }

    public FakeStorage Storage { get; }

    public IGrainFactory Grains { get; }

    public World World { get; } = new();

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public Action<RuleFailure> OnError { get; set; }

    public TimeSpan Lease { get; set; } = TimeSpan.FromMinutes(1);

    public Func<Attempt, Func<Attempt, Task<Outcome>>, Task<Outcome>> Network { get; set; } = (attempt, deliver) => deliver(attempt);

    /// <summary>The due time of each grain's reminder.</summary>
    public ConcurrentDictionary<string, TimeSpan> Reminders { get; } = new();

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

    public void Crash() => Array.ForEach(Evict(), site => site.Dispose());

    public Task DeactivateAsync() => Task.WhenAll(Evict().Select(site => site.CloseAsync(default))).Soon();

    public async Task TickRemindersAsync()
    {
        foreach (string grain in Reminders.Keys)
        {
            (await SiteOf(grain)).OnReminder();
            await AskAsync(grain, new Attempt(Intent.List, classes[SiteAddress.Parse(grain).Class].Class.Partitions));
        }
    }

    public void Dispose() => Crash();

    private Site[] Evict() => [.. sites.Keys.Select(grain => sites.TryRemove(grain, out var site) && site.Value.IsCompletedSuccessfully ? site.Value.Result : null).OfType<Site>()];

    private async Task<Outcome> AskAsync(string grain, Attempt attempt)
    {
        try
        {
            Outcome outcome = await (await SiteOf(grain)).AskAsync(attempt);

            // As after a real network, the client does not go on inside the site's own code.
            await Task.Yield();
            return outcome;
        }
        catch (Exception exception)
        {
            sites.TryRemove(grain, out _);
            return RemoteErrors.Describe(exception);
        }
    }

    private Task<Site> SiteOf(string grain) => sites.GetOrAdd(grain, _ => new(() => OpenAsync(grain))).Value;

    private async Task<Site> OpenAsync(string grain)
    {
        var address = SiteAddress.Parse(grain);
        HostedClass hosted = classes[address.Class];
        ServiceProvider services = new ServiceCollection().AddSingleton(World).AddSingleton(Grains).AddSingleton(new JoinOptions { TimeProvider = Clock, OnError = OnError }).BuildServiceProvider();
        var site = new Site(hosted.Class, address, new Home(this, address), Payloads.For(Grains), new Shelf(Storage, GrainId.Create("joingen", grain))) { Lease = Lease };
        await site.OpenAsync(() => hosted.Make(services, address.Key));
        return site;
    }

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

    private sealed class Home(FakeCluster cluster, SiteAddress address) : IHome, ILogger
    {
        public ILogger Logger => this;

        public TimeSpan ReminderPeriod => TimeSpan.FromMinutes(1);

        public Task RemindAsync(TimeSpan dueTime) => Task.FromResult(cluster.Reminders[$"{address}"] = dueTime);

        public Task<Func<Task>> FindReminderAsync() => Task.FromResult<Func<Task>>(() => Task.FromResult(cluster.Reminders.TryRemove($"{address}", out _)));

        public async Task ClaimLayoutAsync(int partitions)
        {
            if (await cluster.AskAsync($"{address with { Partition = 0 }}", new Attempt(Intent.List, partitions)) is { Kind: OutcomeKind.Failed } failure)
            {
                throw RemoteErrors.Rebuild(failure, null);
            }
        }

        public void Leave() => cluster.sites.TryRemove($"{address}", out _);

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) => cluster.Log.Enqueue(formatter(state, exception));
    }
}
