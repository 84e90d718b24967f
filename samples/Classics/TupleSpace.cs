using JoinGen;

namespace Classics;

/// <summary>A shared bag of keyed values. Tell adds one, ask reads one, get removes one, and nask waits until a key has none.</summary>
public sealed partial class TupleSpace<TKey, TValue>
{
    [Join] public partial void Tell(TKey key, TValue value);
    [Join] public partial ValueTask<TValue> AskAsync(TKey key, CancellationToken cancellationToken = default);
    [Join] public partial ValueTask<TValue> GetAsync(TKey key, CancellationToken cancellationToken = default);
    [Join] public partial ValueTask NaskAsync(TKey key, CancellationToken cancellationToken = default);

    // Everyone who waits to read a value sees it before anyone removes it.
    [When("AskAsync(key) & ?Tell(key, value)", Priority = 1)]
    [When("GetAsync(key) & Tell(key, value)")]
    private static TValue Found(TValue value) => value;

    [When("NaskAsync(key) & !Tell(key, _)")]
    private static void Missing() { }
}
