using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Hosting;

/// <summary>
/// Removes all that a partition has stored. It needs no object, so a partition that this build cannot open can be deleted too.
/// </summary>
internal static class Deletion
{
    /// <summary>It may be run again after a failure at any step.</summary>
    public static async Task<Outcome> RunAsync(IGrainServices grain, GrainStates states, PartitionAddress address, int partitions)
    {
        var store = new JournalStore(states, grain.NewName);
        Journal journal = await PartitionLoader.ReadAsync(grain, store, address);
        int stored = journal[LayoutRecord.Key] is { } layout ? LayoutRecord.Parse(layout).Partitions : partitions;
        if (stored != partitions)
        {
            return RemoteErrors.Describe(new InvalidOperationException(
                $"{address.Class} \"{address.Key}\" is stored in {stored} partitions, and this client would delete {partitions}. "
                + "Set Partitions back."));
        }

        IReadOnlyList<Reminder> reminders = await grain.Reminders.ListAsync();
        if (store.Exists || reminders.Count > 0)
        {
            // The empty head is the moment of deletion, and keeps the names of the segments until they are gone.
            await store.EmptyAsync();
            await Task.WhenAll(reminders.Select(reminder => reminder.RemoveAsync()));
            await store.ClearAsync();
        }

        return new Outcome(OutcomeKind.Done);
    }
}
