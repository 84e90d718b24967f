namespace JoinGen.Samples.Web;

/// <summary>Computes a cell from two others. It waits for both, so it never sees one new value beside one stale one.</summary>
internal sealed partial class Formula<TLeft, TRight, T>(
    JoinChannel<TLeft> left,
    JoinChannel<TRight> right,
    Func<TLeft, TRight, T> compute,
    Cell<T> cell)
    where T : notnull
{
    [Join] private partial void Known(TLeft a, TRight b, T value);

    [When("left(a) & right(b) & ?Known(a, b, value)")]
    private void Keep(T value) => cell.Publish(value);

    // A count lets the first wave through, when nothing is known yet. Keep has more equalities, so it wins when both fit.
    [When("left(a) & right(b) & Known(_, _, _){0,1}")]
    private void Recompute(TLeft a, TRight b)
    {
        T value = compute(a, b);
        Known(a, b, value);
        cell.Publish(value, recomputed: true);
    }
}
