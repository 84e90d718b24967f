using JoinGen;

namespace Classics;

/// <summary>Handles the jobs of one key in order, and those of different keys in parallel.</summary>
public sealed partial class Sequencer<TKey, TJob>(Func<TJob, ValueTask> handle)
{
    [Join] public partial void Post(TKey key, TJob job);

    // Nothing sends this. The rule holds its key for as long as it runs.
    [Join(State = true, Key = nameof(key))] private partial void Busy(TKey key);

    [When("Post(key, job) & !Busy(key)")]
    private ValueTask Run(TJob job) => handle(job);
}
