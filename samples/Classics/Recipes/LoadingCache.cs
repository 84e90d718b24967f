using JoinGen;

namespace Classics;

/// <summary>
/// Loads each key once, however many callers ask, and forgets it after a while. A load that fails fails one caller, and the next one loads.
/// </summary>
public sealed partial class LoadingCache<TKey, TValue>(Func<TKey, CancellationToken, ValueTask<TValue>> load, TimeSpan lifetime)
{
    [Join] public partial ValueTask<TValue> GetAsync(TKey key, CancellationToken cancellationToken = default);
    [Join(State = true, Key = nameof(key))] private partial void Cached(TKey key, TValue value);

    [When("GetAsync(key) & ?Cached(key, value)")]
    private static TValue Hit(TValue value) => value;

    [When("GetAsync(key, token) & !Cached(key, _)")]
    private async ValueTask<TValue> Miss(TKey key, CancellationToken token)
    {
        TValue value = await load(key, token);
        Cached(key, value);
        return value;
    }

    [When("Cached(_, _) after this.lifetime")]
    private static void Evict() { }
}
