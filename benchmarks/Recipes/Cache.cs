using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.DependencyInjection;

namespace JoinGen.Benchmarks.Recipes;

/// <summary>Tasks ask for pages that expire after five minutes. Each page is asked for ten times, so nine in ten are hits.</summary>
public class Cache
{
    private const int Pages = 5_000;
    private const int Requests = 10 * Pages;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(5);

    private readonly string[] urls = Requested();

    [Params(1, 2)]
    public int Tasks { get; set; }

    [Benchmark(OperationsPerInvoke = Requests)]
    public long Joins()
    {
        var cache = new Classics.LoadingCache<string, string>(LoadAsync, Lifetime);
        long total = Run(url => cache.GetAsync(url));
        JoinGen.Joins.Of(cache).CloseAsync().Wait();
        return total;
    }

    [Benchmark(OperationsPerInvoke = Requests)]
    public long HybridCache()
    {
        var services = new ServiceCollection();
        services.AddHybridCache(options => options.DefaultEntryOptions = new() { Expiration = Lifetime, LocalCacheExpiration = Lifetime });
        using ServiceProvider provider = services.BuildServiceProvider();
        HybridCache cache = provider.GetRequiredService<HybridCache>();
        return Run(url => cache.GetOrCreateAsync(url, url, LoadAsync));
    }

    /// <summary>GetOrCreate alone may make two entries for one key, so a miss takes a lock.</summary>
    [Benchmark(OperationsPerInvoke = Requests)]
    public long MemoryCacheOfLazyTasks()
    {
        using var cache = new MemoryCache(new MemoryCacheOptions());
        var gate = new Lock();
        return Run(url => new((cache.Get<Lazy<Task<string>>>(url) ?? Add(url)).Value));

        Lazy<Task<string>> Add(string url)
        {
            lock (gate)
            {
                return cache.Get<Lazy<Task<string>>>(url)
                    ?? cache.Set(url, new Lazy<Task<string>>(() => LoadAsync(url, default).AsTask()), Lifetime);
            }
        }
    }

    private static string[] Requested()
    {
        string[] pages = [.. Enumerable.Range(0, Pages).Select(page => $"/pages/{page}")];
        return Array.ConvertAll(Parallelism.Shuffled(Requests, seed: 1), request => pages[request % Pages]);
    }

    private static ValueTask<string> LoadAsync(string url, CancellationToken cancellationToken) => new($"<h1>{url}</h1>");

    private long Run(Func<string, ValueTask<string>> get)
    {
        long total = 0;
        Parallelism.OnTasks(Tasks, async task =>
        {
            long own = 0;
            for (int request = task; request < Requests; request += Tasks)
            {
                own += (await get(urls[request])).Length;
            }

            Interlocked.Add(ref total, own);
        });
        return total;
    }
}
