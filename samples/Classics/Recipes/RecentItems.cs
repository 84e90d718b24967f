using JoinGen;

namespace Classics;

/// <summary>A queue that keeps only its newest items, so that a slow reader never holds up a writer.</summary>
public sealed partial class RecentItems<T>(int capacity)
{
    [Join(LimitFrom = nameof(capacity), FullMode = JoinFullMode.DropOldest)] public partial void Put(T item);
    [Join] public partial ValueTask<T> TakeAsync(CancellationToken cancellationToken = default);

    [When("TakeAsync() & Put(item)")]
    private static T Pass(T item) => item;
}
