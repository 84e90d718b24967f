using JoinGen;

namespace Classics;

/// <summary>Holds its callers until all the parties have come, as often as they do. A caller that cancels no longer counts.</summary>
public sealed partial class AsyncBarrier
{
    private readonly int parties;

    public AsyncBarrier(int parties)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(parties);
        this.parties = parties;
    }

    [Join] public partial ValueTask SignalAndWaitAsync(CancellationToken cancellationToken = default);

    [When("SignalAndWaitAsync(){this.parties}")]
    private static void Release() { }
}
