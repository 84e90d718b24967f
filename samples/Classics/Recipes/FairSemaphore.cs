using JoinGen;

namespace Classics;

/// <summary>
/// A semaphore from which callers take any number of permits. Nobody overtakes, so small requests cannot starve a large one.
/// </summary>
public sealed partial class FairSemaphore
{
    public FairSemaphore(int permits) => Level(permits);

    [Join] public partial ValueTask AcquireAsync(int count, CancellationToken cancellationToken = default);
    [Join] public partial void Release(int count);
    [Join(State = true)] private partial void Level(int level);

    [When("oldest AcquireAsync(count) & Level(level) when level >= count")]
    private void Lower(int count, int level) => Level(level - count);

    [When("Release(count) & Level(level)")]
    private void Raise(int count, int level) => Level(level + count);
}
