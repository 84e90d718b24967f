using JoinGen;

namespace Classics;

/// <summary>A queue whose producers wait while it is full, and whose consumers wait while it is empty. Each slot is one message.</summary>
public sealed partial class BoundedBuffer<T>
{
    public BoundedBuffer(int capacity)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(capacity);
        for (int slot = 0; slot < capacity; slot++)
        {
            Free();
        }
    }

    [Join] public partial ValueTask PutAsync(T item, CancellationToken cancellationToken = default);
    [Join] public partial ValueTask<T> TakeAsync(CancellationToken cancellationToken = default);
    [Join] private partial void Free();
    [Join] private partial void Full(T item);

    [When("PutAsync(item) & Free()")]
    private void Fill(T item) => Full(item);

    [When("TakeAsync() & Full(item)")]
    private T Drain(T item)
    {
        Free();
        return item;
    }
}
