namespace JoinGen.Benchmarks.Keys;

/// <summary>One key is locked and released, beside a thousand others that are held or pending, and beside a million.</summary>
public class HeldKeys
{
    private const int Calls = 50_000;

    private readonly Classics.KeyedLock<int> few = Pending(1_000);
    private readonly Lazy<Classics.KeyedLock<int>> many = new(() => Pending(1_000_000));
    private readonly Lazy<Classics.LoadingCache<int, int>> fewLoading = new(() => Loading(1_000));
    private readonly Lazy<Classics.LoadingCache<int, int>> manyLoading = new(() => Loading(1_000_000));

    /// <summary>Whether the other keys are held by rules that are still running.</summary>
    [Params(false, true)]
    public bool AreHeld { get; set; }

    [Benchmark(OperationsPerInvoke = Calls)]
    public int JoinsBesideAMillion() => AreHeld ? Run(manyLoading.Value) : Run(many.Value);

    [Benchmark(OperationsPerInvoke = Calls)]
    public int BesideAThousand() => AreHeld ? Run(fewLoading.Value) : Run(few);

    private static Classics.KeyedLock<int> Pending(int keys)
    {
        var locks = new Classics.KeyedLock<int>();
        Parallel.For(0, keys, key => locks.AcquireAsync(key).AsTask().Wait());
        return locks;
    }

    /// <summary>The loads of all keys but the negative ones never end, and nothing stays in the cache.</summary>
    private static Classics.LoadingCache<int, int> Loading(int keys)
    {
        Task<int> never = new TaskCompletionSource<int>().Task;
        var cache = new Classics.LoadingCache<int, int>((key, _) => key < 0 ? new(1) : new(never), TimeSpan.Zero);
        Parallel.For(0, keys, key => _ = cache.GetAsync(key).AsTask());
        return cache;
    }

    private static int Run(Classics.KeyedLock<int> locks)
    {
        int entered = 0;
        for (int call = 0; call < Calls; call++)
        {
            entered += locks.AcquireAsync(-1) is { IsCompletedSuccessfully: true } ? 1 : 0;
            locks.Release(-1);
        }

        return entered;
    }

    private static int Run(Classics.LoadingCache<int, int> cache)
    {
        int loaded = 0;
        for (int call = 0; call < Calls; call++)
        {
            loaded += cache.GetAsync(-1 - (call % 16)) is { IsCompletedSuccessfully: true } value ? value.Result : 0;
        }

        return loaded;
    }
}
