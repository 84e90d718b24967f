using System.Text;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Storage;

/// <summary>
/// Moves a partition that version 1 stored under a key which is not plain. It is claimed, copied and then deleted, and each step
/// can be done again, so an interrupted move goes on at the next opening.
/// </summary>
internal sealed class KeyMigration(PartitionAddress address, JournalStore store, Func<string> newWriter)
{
    /// <summary>A record in the copy, until the original is gone.</summary>
    private const string MovedKey = "_moved";

    private const int ReadsOfRefusedKey = 3;

    /// <summary>Some providers refuse even to look for such a key, and so cannot have stored it.</summary>
    private bool MayBeRefused =>
        address.ToString() is var old && (old.Any(char.IsControl) || Encoding.UTF8.GetByteCount(old) > byte.MaxValue);

    /// <summary>Takes the journal as it was read from the new place, and returns it with all that the old place had.</summary>
    public async Task<Journal> CompleteAsync(Journal journal)
    {
        if (store.Exists && journal[MovedKey] is null && !journal.IsEmpty)
        {
            return journal;
        }

        (JournalStore oldStore, Journal old) = await ReadOldAsync();

        // A provider may have given two keys one place. The first to claim it has what it held.
        bool isOurs = oldStore.Exists
            && (old[AddressRecord.Key] is { } owner ? AddressRecord.Parse(owner) == address : oldStore.WasVersion1 || old.IsEmpty);
        if (isOurs && journal.IsEmpty && !old.IsEmpty)
        {
            // The claim. It also displaces an activation of 0.1.0 that still has the old place.
            old.Set(AddressRecord.Key, AddressRecord.Print(address));
            await oldStore.WriteAsync(old.Prepare());
            foreach ((string key, string value) in old.All)
            {
                journal.Set(key, value);
            }

            journal.Set(MovedKey, "true");
            await store.WriteAsync(journal.Prepare());
        }

        if (journal[MovedKey] is not null)
        {
            if (isOurs)
            {
                await oldStore.EmptyAsync();
                await oldStore.ClearAsync();
            }

            // The mark goes last. Until then, each opening deletes the original again.
            journal.Set(MovedKey, null);
            await store.WriteAsync(journal.Prepare());
        }

        return journal;
    }

    private async Task<(JournalStore, Journal)> ReadOldAsync()
    {
        for (int reads = 1; ; reads++)
        {
            var old = new JournalStore(new GrainStates(store.States.Storage, address.ToString()), newWriter);
            try
            {
                return (old, await old.ReadAsync());
            }
            catch (UnavailableException) when (MayBeRefused && !old.Exists)
            {
                // This throws if it is the store that is down, and not the key that is refused.
                await new HeadState(store.States).ReadAsync();
                if (reads == ReadsOfRefusedKey)
                {
                    return (old, new Journal());
                }
            }
        }
    }
}
