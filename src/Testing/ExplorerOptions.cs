namespace JoinGen.Testing;

/// <summary>The limits and the method of an exploration.</summary>
public sealed class ExplorerOptions
{
    /// <summary>Whether to skip schedules that only reorder steps which cannot affect each other. The default is true.</summary>
    public bool Reduce { get; init; } = true;

    /// <summary>
    /// Whether to take on trust that tasks share state only through channels, or under their protection. The search is then shorter, and
    /// misses any bug that involves a plain variable, a fake or a semaphore. The default is false.
    /// </summary>
    public bool AssumeNoSharedVariables { get; init; }

    /// <summary>How many schedules to run at most. The default is a million.</summary>
    public int MaxSchedules { get; init => field = Positive(value); } = 1_000_000;

    /// <summary>How many steps one schedule may take before it counts as endless. The default is 10,000.</summary>
    public int MaxSteps { get; init => field = Positive(value); } = 10_000;

    /// <summary>How long to search at most, or <see cref="System.Threading.Timeout.InfiniteTimeSpan"/>. The default is a minute.</summary>
    public TimeSpan Timeout
    {
        get; init =>
        field = value == System.Threading.Timeout.InfiniteTimeSpan ? value : NotNegative(value);
    } = TimeSpan.FromMinutes(1);

    /// <summary>
    /// How long work outside the explorer's control has to show itself before a standstill counts as a deadlock.
    /// The default is 250 ms.
    /// </summary>
    public TimeSpan OutsideWorkTimeout { get; init => field = NotNegative(value); } = TimeSpan.FromMilliseconds(250);

    /// <summary>Seeds the random schedules that a long search mixes in, so that one that is cut short has still looked widely.</summary>
    public int Seed { get; init; }

    private static int Positive(int value)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value);
        return value;
    }

    private static TimeSpan NotNegative(TimeSpan value)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero);
        return value;
    }
}
