using JoinGen;

namespace Classics;

/// <summary>A lock for each key. A key that nobody holds costs no memory.</summary>
public sealed partial class KeyedLock<TKey>
{
    [Join] public partial ValueTask AcquireAsync(TKey key, CancellationToken cancellationToken = default);
    [Join] public partial void Release(TKey key);
    [Join(State = true, Key = nameof(key))] private partial void Held(TKey key);

    [When("AcquireAsync(key) & !Held(key)")]
    private void Enter(TKey key) => Held(key);

    [When("Release(key) & Held(key)")]
    private static void Leave() { }
}
