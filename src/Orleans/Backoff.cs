namespace JoinGen.Orleans;

/// <summary>The pauses between attempts, which double up to a limit.</summary>
internal readonly record struct Backoff(TimeSpan First, TimeSpan Longest)
{
    public TimeSpan After(TimeSpan pause) => pause * 2 < Longest ? pause * 2 : Longest;
}
