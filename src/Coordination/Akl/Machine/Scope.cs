namespace JoinGen.Coordination.Akl.Machine;

/// <summary>The epochs during which a box has run. A variable from one of them belongs to that box, or to a box within it.</summary>
internal sealed class Scope
{
    /// <summary>The first epoch of each turn that has ended, and the first after it, in rising order.</summary>
    private List<long>? edges;
    private long runningSince = long.MaxValue;

    public void Open(long epoch) => runningSince = epoch;

    /// <param name="epoch">The first that is outside again.</param>
    public void Close(long epoch)
    {
        (edges ??= []).AddRange(runningSince, epoch);
        runningSince = long.MaxValue;
    }

    public bool Contains(long epoch)
    {
        if (epoch >= runningSince || edges is null)
        {
            return epoch >= runningSince;
        }

        int found = edges.BinarySearch(epoch);
        int edgesUpToIt = found >= 0 ? found + 1 : ~found;
        return edgesUpToIt % 2 == 1;
    }
}
