using JoinGen;

namespace Classics;

/// <summary>A queue whose producers wait while it is full, and whose consumers wait while it is empty.</summary>
public sealed partial class BoundedBuffer<T>
{
    private readonly int capacity;

    public BoundedBuffer(int capacity)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(capacity);
        this.capacity = capacity;
    }

    [Join(LimitFrom = nameof(capacity), FullMode = JoinFullMode.Wait)]
    public partial ValueTask PutAsync(T item, CancellationToken cancellationToken = default);

    [Join] public partial ValueTask<T> TakeAsync(CancellationToken cancellationToken = default);

    [When("TakeAsync() & PutAsync(item)")]
    private static T Pass(T item) => item;
}
