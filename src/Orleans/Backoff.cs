namespace JoinGen.Orleans;

/// <summary>The pauses between attempts, which double up to a limit.</summary>
internal readonly record struct Backoff(TimeSpan First, TimeSpan Longest)
{
    /// <summary>The pause after so many failures in a row, from 1.</summary>
    public TimeSpan After(int failures) => First * Math.Min(Math.Pow(2, failures - 1), Longest / First);
}
