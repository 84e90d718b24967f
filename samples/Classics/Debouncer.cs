using JoinGen;

namespace Classics;

/// <summary>Acts on the last value of a burst, once no other has come for a while.</summary>
public sealed partial class Debouncer<T>(TimeSpan quiet, Func<T, Task> act, JoinOptions options)
{
    [Join] public partial void Signal(T value);

    // Of two signals, the older is taken and the newer only read, so it stays with its own deadline.
    [When("Signal(_) & ?Signal(_)")]
    private static void Supersede() { }

    [When("Signal(value) after this.quiet")]
    private Task Settle(T value) => act(value);
}
