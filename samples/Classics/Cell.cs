using JoinGen;

namespace Classics;

/// <summary>
/// A variable that threads can share. The rule that takes the state message has the value to itself until it sends it again.
/// </summary>
public sealed partial class Cell<T>
{
    public Cell(T value) => Holds(value);

    [Join] public partial ValueTask<T> GetAsync();
    [Join] public partial ValueTask SetAsync(T value);
    [Join] public partial ValueTask UpdateAsync(Func<T, T> change);
    [Join(State = true)] private partial void Holds(T value);

    [When("GetAsync() & Holds(value)")]
    private T Get(T value)
    {
        Holds(value);
        return value;
    }

    [When("SetAsync(value) & Holds(_)")]
    private void Set(T value) => Holds(value);

    // If change throws, its caller gets the exception and the old value is put back.
    [When("UpdateAsync(change) & Holds(value)")]
    private void Update(Func<T, T> change, T value) => Holds(change(value));
}
