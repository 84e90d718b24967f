using JoinGen;

namespace Classics;

/// <summary>Acts on the last value of a burst, once no other has come for a while.</summary>
public sealed partial class Debouncer<T>(TimeSpan quiet, Func<T, Task> act, JoinOptions options)
{
    // Each signal replaces the one before, and waits for its own deadline.
    [Join(Limit = 1, FullMode = JoinFullMode.DropOldest)] public partial void Signal(T value);

    [When("Signal(value) after this.quiet")]
    private Task Settle(T value) => act(value);
}
