namespace JoinGen.Testing.Running;

/// <summary>Why a run failed.</summary>
internal sealed record Problem(FailureKind Kind, string Explanation, Exception? Exception = null)
{
    public static readonly Problem DoesNotRepeat = Uncontrolled(
        "The scenario did something else under the same schedule. "
        + "It must not depend on state from earlier runs, on the real time or on unseeded random numbers.");

    public static Problem Uncontrolled(string explanation) => new(FailureKind.Uncontrolled, explanation);

    public bool IsLike(Problem? other) => Kind == other?.Kind && Exception?.GetType() == other.Exception?.GetType();
}

/// <summary>Unwinds the threads of a run that is over.</summary>
internal sealed class RunEndedException() : Exception("The explorer has ended this schedule.");
