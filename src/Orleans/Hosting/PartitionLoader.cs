using JoinGen.Orleans.Running;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Hosting;

/// <summary>Reads a partition from its store, checks that this build may have it, and opens it.</summary>
internal sealed class PartitionLoader(IGrainServices grain, GrainStates states, HostedClass hosted, PartitionAddress address)
{
    private readonly JournalStore store = new(states, grain.NewName);

    /// <summary>Reads a journal, having moved it from where version 1 kept it if that was elsewhere.</summary>
    public static async Task<Journal> ReadAsync(IGrainServices grain, JournalStore store, PartitionAddress address)
    {
        Journal journal = await store.ReadAsync();
        try
        {
            return address.IsPlain ? journal : await new KeyMigration(address, store, grain.NewName).CompleteAsync(journal);
        }
        catch (Exception exception) when (exception is not (InvalidDataException or NotSupportedException or UnavailableException))
        {
            throw new UnavailableException($"It could not be moved to its new key: {exception.Message}", exception);
        }
    }

    /// <summary>Returns null if nothing is stored and the partition may not be new. Then no object is made either.</summary>
    public async Task<DurablePartition?> LoadAsync(bool mayBeNew)
    {
        Journal journal = await ReadAsync(grain, store, address);
        if (journal.IsEmpty && !mayBeNew)
        {
            return null;
        }

        (DurablePartition partition, Recovery recovery) = Parse(journal);
        try
        {
            await CheckLayoutAsync(partition, recovery.Layout);
            partition.Open(recovery);
            return partition;
        }
        catch
        {
            partition.Dispose();
            throw;
        }
    }

    private (DurablePartition, Recovery) Parse(Journal journal)
    {
        try
        {
            if (!address.IsPlain && journal[AddressRecord.Key] is null)
            {
                journal.Set(AddressRecord.Key, AddressRecord.Print(address));
            }

            var partition = new DurablePartition(hosted, address, grain, store, journal);
            return (partition, new Recovery(partition));
        }
        catch (Exception exception) when (GrainStates.IsDamage(exception))
        {
            throw states.Damaged(exception.Message, exception);
        }
    }

    /// <summary>A new partition asks the first, which is stored before all others, and so speaks for the object.</summary>
    private async Task CheckLayoutAsync(DurablePartition partition, LayoutRecord? layout)
    {
        if (layout is not null)
        {
            Layouts.Check(partition, layout);
        }
        else if (address.Partition != 0)
        {
            Outcome outcome =
                await (address with { Partition = 0 }).In(grain.Grains).TryAskAsync(new Attempt(Intent.Store, hosted.Class.Partitions));
            if (outcome.Kind != OutcomeKind.Done)
            {
                throw outcome.Kind == OutcomeKind.Failed ? RemoteErrors.Rebuild(outcome, null) : new UnavailableException(outcome.Text!);
            }
        }
    }
}
