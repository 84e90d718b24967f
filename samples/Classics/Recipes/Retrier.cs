using JoinGen;

namespace Classics;

/// <summary>Tries each job until it succeeds or runs out of attempts, and waits twice as long after each failure.</summary>
public sealed partial class Retrier<TJob>(
    Func<TJob, Task<bool>> attempt,
    Action<TJob> giveUp,
    int attempts,
    TimeSpan firstDelay,
    JoinOptions? options = null)
{
    public void Post(TJob job) => Try(job, attempts, TimeSpan.Zero);

    [Join] private partial void Try(TJob job, int left, TimeSpan delay);

    [When("Try(job, > 0 and left, delay) after delay")]
    private async Task Attempt(TJob job, int left, TimeSpan delay)
    {
        if (!await attempt(job))
        {
            Try(job, left - 1, delay == TimeSpan.Zero ? firstDelay : 2 * delay);
        }
    }

    [When("Try(job, <= 0, _)")]
    private void GiveUp(TJob job) => giveUp(job);
}
