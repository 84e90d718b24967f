using System.Text.Json;
using Orleans.Storage;

namespace JoinGen.Orleans.Storage;

/// <summary>A state as it was read. One that was cleared may have an ETag and no text.</summary>
internal readonly record struct StateText(string? Text, string? ETag);

/// <summary>The named states of one grain in a grain storage, as text.</summary>
internal sealed class GrainStates(IGrainStorage storage, string grainKey)
{
    public const string GrainType = "joingen";

    private readonly GrainId grain = GrainId.Create(GrainType, grainKey);

    public IGrainStorage Storage => storage;

    /// <summary>It counts attempts, so it must outlast any one reading of the journal.</summary>
    public InsertGate Gate => field ??= new InsertGate(this);

    /// <summary>Whether an exception comes from reading JSON that is not as it was written.</summary>
    public static bool IsDamage(Exception exception) =>
        exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or OverflowException;

    public InvalidDataException Damaged(string how, Exception? cause = null) =>
        new($"The stored form of {grainKey} is damaged, and is left as it is. {how}", cause);

    public async Task<StateText> ReadAsync(string name)
    {
        GrainState<StoredText> state = Holding(null, null);
        try
        {
            await storage.ReadStateAsync(name, grain, state);
        }
        catch (InvalidOperationException exception) when (exception.Message.Contains("more than one element", StringComparison.Ordinal))
        {
            // All that Orleans's ADO.NET provider says when its table has two rows for one state.
            throw Damaged(
                $"The table OrleansStorage has two rows whose GrainTypeString is '{name}' and whose "
                + $"GrainIdExtensionString is '{grainKey}'. "
                    + "Delete all but the one with the highest Version, and add the unique index that JoinGen's "
                    + "manual gives for PostgreSQL.",
                exception);
        }
        catch (Exception exception)
        {
            throw new UnavailableException($"Its store cannot be read: {exception.Message}", exception);
        }

        return state is { RecordExists: true, State.Text: null }
            ? throw Damaged($"Its {name} has no text.")
            : new StateText(state.State?.Text, state.ETag);
    }

    /// <summary>Replaces a state, or without an ETag inserts it. Returns its new ETag.</summary>
    public async Task<string?> WriteAsync(string name, string text, string? eTag)
    {
        GrainState<StoredText> state = Holding(text, eTag);
        await storage.WriteStateAsync(name, grain, state);
        return state.ETag;
    }

    public Task ClearAsync(string name, string? eTag)
    {
        GrainState<StoredText> state = Holding(null, eTag);
        state.RecordExists = true;
        return storage.ClearStateAsync(name, grain, state);
    }

    /// <summary>Removes a state that nobody writes again, if it is there.</summary>
    public async Task RemoveAsync(string name)
    {
        if (await ReadAsync(name) is { Text: not null } found)
        {
            await ClearAsync(name, found.ETag);
        }
    }

    private static GrainState<StoredText> Holding(string? text, string? eTag) => new(new StoredText { Text = text }) { ETag = eTag };
}
