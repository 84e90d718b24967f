namespace JoinGen.Testing;

/// <summary>Why a run failed.</summary>
internal sealed record Problem(FailureKind Kind, string Explanation, Exception? Exception = null)
{
    public bool IsLike(Problem? other) => Kind == other?.Kind && Exception?.GetType() == other.Exception?.GetType();
}

/// <summary>Unwinds the threads of a run that is over.</summary>
internal sealed class RunEndedException() : Exception("The explorer has ended this schedule.");
