using JoinGen;

namespace Classics;

/// <summary>Handles at most so many jobs at once. A slot comes back however its job ends.</summary>
public sealed partial class Throttle<TJob>
{
    private readonly Func<TJob, ValueTask> handle;

    public Throttle(int slots, Func<TJob, ValueTask> handle)
    {
        this.handle = handle;
        for (int slot = 0; slot < slots; slot++)
        {
            Slot();
        }
    }

    [Join] public partial void Post(TJob job);
    [Join] private partial void Slot();

    [When("Post(job) & using Slot()")]
    private ValueTask Run(TJob job) => handle(job);
}
