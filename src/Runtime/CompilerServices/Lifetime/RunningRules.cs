namespace JoinGen.CompilerServices;

/// <summary>
/// The ways in which a rule counts as running. An object keeps the three counts in one word, so that one reading shows them
/// at one instant, and each value here is the unit of a count.
/// </summary>
internal enum RunningRules : long
{
    None = 0,

    /// <summary>Queued, or running outside any call. Idling, closing and draining wait for it.</summary>
    OnItsOwn = 1,

    /// <summary>Running inside a call. Only draining waits for it.</summary>
    InCall = 1L << 32,

    /// <summary>Running inside a call, and may stop on the closing token. Closing waits for it, to give back its messages.</summary>
    Stoppable = 1L << 48,
}

/// <summary>Reads the word that holds the counts of <see cref="RunningRules"/>.</summary>
internal static class RuleCounts
{
    public const long OnItsOwnBits = (long)RunningRules.InCall - 1;
    public const long InCallBits = (long)RunningRules.Stoppable - (long)RunningRules.InCall;
    public const long StoppableBits = -(long)RunningRules.Stoppable;

    /// <summary>Whether a rule that counted in the given way may have been the last to.</summary>
    public static bool WasLast(RunningRules ended, long counts) => ended == RunningRules.OnItsOwn
        ? (counts & OnItsOwnBits) == 0
        : ended != RunningRules.InCall || (counts & InCallBits) == 0;
}
