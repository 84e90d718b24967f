using System.Globalization;
using System.Text.Json;
using Orleans.Storage;

namespace JoinGen.Orleans.Storage;

/// <summary>One state in a grain storage. Some serializers store this type's name, so it must keep it.</summary>
[GenerateSerializer, Alias("joingen.text")]
internal sealed class StoredText
{
    [Id(0)]
    public string? Text { get; set; }
}

/// <summary>
/// Keeps a <see cref="Journal"/> in a grain storage. Nothing counts until the head is replaced, on condition of its ETag, so
/// of two activations that both think they are the grain, only one can go on.
/// </summary>
internal sealed class Shelf(IGrainStorage storage, GrainId grain)
{
    private const string HeadName = "head";
    private const int SegmentsReadAtOnce = 32;

    private GrainState<StoredText> head = Holding(null);
    private long lastSegment = -1;
    private Task sweeping = Task.CompletedTask;

    /// <summary>A head whose write has failed, and may have landed or may land yet.</summary>
    private string? unconfirmed;

    /// <summary>The segments before this number have been deleted.</summary>
    public long Swept { get; private set; }

    public async Task<Journal> ReadAsync()
    {
        head = await ReadAsync(HeadName);
        head.State!.Text ??= new Journal().Prepare(0).Head;
        try
        {
            (Swept, long first, long next) = Journal.RangeOf(head.State.Text);
            List<string> segments = Swept >= 0 && Swept <= first && first <= next ? [] : throw Damaged("Its segment numbers are out of order.");
            for (long start = first; start < next; start += SegmentsReadAtOnce)
            {
                segments.AddRange(await Task.WhenAll(Enumerable.Range(0, (int)Math.Min(SegmentsReadAtOnce, next - start)).Select(offset => ReadSegmentAsync(start + offset))));
            }

            return Journal.Read(head.State.Text, segments);
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            throw Damaged(exception.Message, exception);
        }
    }

    /// <summary>Stores a commit. If it throws, it may be called again with the same one, unless it throws <see cref="DisplacedException"/>.</summary>
    public async Task WriteAsync(Commit commit)
    {
        if (commit.Segment is var (number, text) && number != lastSegment)
        {
            await WriteSegmentAsync(NameOf(number), text);
            lastSegment = number;
        }

        await WriteHeadAsync(commit.Head);
        if (Swept < commit.First && sweeping.IsCompleted)
        {
            sweeping = SweepAsync(commit.First);
        }
    }

    /// <summary>Whether an exception comes from reading JSON that is not as it was written.</summary>
    public static bool IsDamage(Exception exception) => exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or OverflowException;

    public InvalidDataException Damaged(string how, Exception? cause = null) => new($"The stored form of {grain.Key} is damaged, and is left as it is. {how}", cause);

    private static GrainState<StoredText> Holding(string? text, string? eTag = null) => new(new StoredText { Text = text }) { ETag = eTag };

    private static string NameOf(long segment) => string.Create(CultureInfo.InvariantCulture, $"segment-{segment}");

    private async Task<GrainState<StoredText>> ReadAsync(string name)
    {
        GrainState<StoredText> state = Holding(null);
        try
        {
            await storage.ReadStateAsync(name, grain, state);
        }
        catch (Exception exception)
        {
            throw new UnavailableException($"Its store cannot be read: {exception.Message}", exception);
        }

        state.State ??= new StoredText();
        return state is { RecordExists: true, State.Text: null } ? throw Damaged($"Its {name} has no text.") : state;
    }

    private async Task<string> ReadSegmentAsync(long number) => (await ReadAsync(NameOf(number))).State!.Text
        ?? throw ((await ReadAsync(HeadName)).ETag == head.ETag ? Damaged($"Its {NameOf(number)} is missing.") : new UnavailableException(UnavailableException.Moving));

    private async Task WriteSegmentAsync(string name, string text)
    {
        try
        {
            await storage.WriteStateAsync(name, grain, Holding(text));
        }
        catch (InconsistentStateException)
        {
            // It is left from a write that got no further, or is a rival's. Replacing the head after reading it proves that no rival can commit it.
            GrainState<StoredText> found = await ReadAsync(name);
            await WriteHeadAsync(head.State!.Text!);
            await storage.WriteStateAsync(name, grain, Holding(text, found.ETag));
        }
    }

    private async Task WriteHeadAsync(string text)
    {
        await ConfirmHeadAsync();
        GrainState<StoredText> state = Holding(unconfirmed = text, head.ETag);
        try
        {
            await storage.WriteStateAsync(HeadName, grain, state);
            (head, unconfirmed) = (state, null);
        }
        catch (InconsistentStateException)
        {
            await ConfirmHeadAsync();
            throw;
        }
    }

    private async Task ConfirmHeadAsync()
    {
        if (unconfirmed is not null && await ReadAsync(HeadName) is var found && found.ETag != head.ETag)
        {
            head = found.State!.Text == unconfirmed ? found : throw new DisplacedException();
        }

        unconfirmed = null;
    }

    private async Task SweepAsync(long end)
    {
        try
        {
            for (; Swept < end; Swept++)
            {
                if (await ReadAsync(NameOf(Swept)) is { RecordExists: true } garbage)
                {
                    await storage.ClearStateAsync(NameOf(Swept), grain, garbage);
                }
            }
        }
        catch (Exception)
        {
            // Garbage does no harm, and the next write tries again.
        }
    }
}
