using JoinGen;

namespace Classics;

/// <summary>A priority queue: the most urgent item first, and of those the oldest.</summary>
public sealed partial class UrgentFirst<T>
{
    [Join] public partial void Put(int priority, T item);
    [Join] public partial ValueTask<T> TakeAsync(CancellationToken cancellationToken = default);

    [When("TakeAsync() & Put(priority, item) orderby priority descending")]
    private static T Pass(T item) => item;
}
