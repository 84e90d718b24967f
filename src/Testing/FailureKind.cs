namespace JoinGen.Testing;

/// <summary>How a schedule failed.</summary>
public enum FailureKind
{
    /// <summary>A task waits, and nothing is left to run.</summary>
    Deadlock,

    /// <summary>The scenario or one of its tasks threw, or a join object faulted.</summary>
    Exception,

    /// <summary>The schedule did not end within <see cref="ExplorerOptions.MaxSteps"/>, though every task had its turns.</summary>
    StepLimit,

    /// <summary>The scenario escaped the explorer, or did not repeat itself, so nothing can be concluded.</summary>
    Uncontrolled,
}
