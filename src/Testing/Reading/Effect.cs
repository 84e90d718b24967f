namespace JoinGen.Testing.Reading;

/// <summary>What some code may do, apart from calling channels. The explorer sees those calls as they happen.</summary>
[Flags]
internal enum Effect
{
    None = 0,

    /// <summary>It reads a variable that may change.</summary>
    Reads = 1,
    Writes = 2,

    /// <summary>It may do anything, such as cancel a token or look whether a task has ended.</summary>
    Unknown = 4,

    /// <summary>It has an <c>await</c>, so it may go on in later steps.</summary>
    Suspends = 8,

    /// <summary>It awaits a task that it did not start just then.</summary>
    AwaitsOthers = 16,
    CallsDelegates = 32,

    /// <summary>It gets hold of a delegate that it has neither made nor captured.</summary>
    LoadsDelegates = 64,

    /// <summary>It calls code that could not be found, and which might start work outside the explorer.</summary>
    Unseen = 128,

    /// <summary>It takes a lock, or waits with its thread.</summary>
    Blocks = 256,

    /// <summary>It holds on to a task instead of awaiting it at once, or awaits away from its context.</summary>
    KeepsTasks = 512,

    /// <summary>It may use a variable after a one-way call, with no wait for a reply in between.</summary>
    SharesAfterSending = 1024,
    Anything = Unknown | Unseen,
}

/// <summary>What reading some code has shown.</summary>
/// <param name="Effect">What it may do.</param>
/// <param name="OutsideCall">The first call by which it does I/O, or starts a thread or a process.</param>
/// <param name="LocksTwice">The first method that takes a lock twice within one step.</param>
internal readonly record struct CodeEffect(Effect Effect, string? OutsideCall = null, string? LocksTwice = null)
{
    public static implicit operator CodeEffect(Effect effect) => new(effect);

    public static CodeEffect operator |(CodeEffect left, CodeEffect right) =>
        new(left.Effect | right.Effect, left.OutsideCall ?? right.OutsideCall, left.LocksTwice ?? right.LocksTwice);

    public bool Has(Effect any) => (Effect & any) != 0;
}
