using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;

namespace JoinGen.Orleans.Storage;

/// <summary>
/// Keeps a <see cref="Journal"/> in a grain storage. Nothing counts until the head is replaced. Two activations may both think
/// that they are the grain, and a write that has failed may land later, so each head and each segment bears its writer's name.
/// </summary>
/// <param name="states">Where it is kept.</param>
/// <param name="newWriter">Makes a name that no other writer has.</param>
internal sealed class JournalStore(GrainStates states, Func<string> newWriter)
{
    private const string NoRecords = "{}";

    private readonly HeadState head = new(states);
    private readonly SegmentChain segments = new(states);

    /// <summary>Where a writer that has been replaced may have left parts.</summary>
    private readonly List<PartName> strays = [];

    private string writer = newWriter();
    private long writes;

    /// <summary>
    /// Whether the stored head names this writer. Only then may it write segments, since only then can others find what it leaves.
    /// </summary>
    private bool isAnnounced;
    private string storedRecords = NoRecords;

    /// <summary>The head that is being written, until it is known to have landed.</summary>
    private (string Text, string Records, long First)? unsettled;

    /// <summary>The commit whose segments are in the chain, and the parts that it has added.</summary>
    private (Commit Commit, PartName[] Parts)? prepared;
    private Task tidying = Task.CompletedTask;

    public GrainStates States => states;

    /// <summary>Whether there is a head.</summary>
    public bool Exists { get; private set; }

    /// <summary>Whether that head was in version 1.</summary>
    public bool WasVersion1 { get; private set; }

    public static string RandomWriter() => RandomNumberGenerator.GetHexString(16, lowercase: true);

    public async Task<Journal> ReadAsync()
    {
        if (await head.ReadAsync() is not { } text)
        {
            return new Journal();
        }

        Exists = true;
        try
        {
            using var document = JsonDocument.Parse(text, Journal.Nesting);
            Head found = Head.Parse(document.RootElement);
            WasVersion1 = found.Writer == Head.Nameless;
            storedRecords = document.RootElement.GetProperty("records").GetRawText();
            strays.Add(new PartName(found.Segments.Next, found.Writer));
            return Journal.Read([.. await segments.ReadAsync(found.Segments)], text);
        }
        catch (FileNotFoundException missing)
        {
            // Another activation may have swept it since the head was read.
            throw await head.HasChangedAsync() ? new UnavailableException(UnavailableException.Moving) : states.Damaged(missing.Message);
        }
        catch (Exception exception) when (GrainStates.IsDamage(exception))
        {
            throw states.Damaged(exception.Message, exception);
        }
    }

    /// <summary>
    /// Stores a commit. If it throws, it may be called again with the same one, unless it throws <see cref="DisplacedException"/>.
    /// </summary>
    public async Task WriteAsync(Commit commit)
    {
        // A commit that comes again has its segment already, and only its head is in doubt.
        if (!ReferenceEquals(prepared?.Commit, commit))
        {
            PartName[] parts = commit.Segment is { } segment ? await AppendAsync(segment) : [];
            segments.Drop(commit.DroppedSegments);
            prepared = (commit, parts);
        }

        long first = await WriteHeadAsync(commit.HeadRecords);
        prepared = null;

        // In the background, one sweep at a time. Only a stored head makes garbage safe to delete.
        if (tidying.IsCompleted && (strays.Count > 0 || segments.Range.Swept < first))
        {
            tidying = TidyQuietlyAsync(first);
        }
    }

    /// <summary>Stores an empty journal, which displaces every other writer, and deletes all but the head.</summary>
    public async Task EmptyAsync()
    {
        await tidying;
        segments.DropAll();
        await TidyAsync(await WriteHeadAsync(NoRecords));
    }

    /// <summary>Deletes the head that <see cref="EmptyAsync"/> has left.</summary>
    public Task ClearAsync() => head.ClearAsync();

    private async Task<PartName[]> AppendAsync(string segment)
    {
        if (!isAnnounced)
        {
            await WriteHeadAsync(storedRecords);
        }

        try
        {
            Debug.Assert(isAnnounced, "Nobody could find what an unannounced writer leaves.");
            return await segments.AppendAsync(writer, segment);
        }
        catch
        {
            // The part may land yet. A second insert under its name could leave two rows.
            strays.Add(new PartName(segments.Range.Next, writer));
            writer = newWriter();
            isAnnounced = false;
            throw;
        }
    }

    /// <summary>Returns the first segment that counts from then on.</summary>
    private async Task<long> WriteHeadAsync(string records)
    {
        // A head whose write has failed is written again unchanged, so that a late landing can be told from a rival's.
        if (unsettled is null)
        {
            SegmentRange range = segments.Range;
            unsettled = (new Head(writer, ++writes, range).Print(records), records, range.First);
        }

        (string text, string written, long first) = unsettled.Value;
        try
        {
            await head.WriteAsync(text);
        }
        catch (DisplacedException)
        {
            await RemoveUncommittedAsync();
            throw;
        }

        unsettled = null;
        storedRecords = written;
        isAnnounced = true;
        Exists = true;
        return first;
    }

    /// <summary>Our head may have landed before the rival's, which then builds on our parts. So the rival's chain decides.</summary>
    private async Task RemoveUncommittedAsync()
    {
        try
        {
            if (prepared is { Parts: [_, ..] parts })
            {
                var rival = new JournalStore(states, newWriter);
                await rival.ReadAsync();
                foreach (PartName part in parts.Except(rival.segments.Names))
                {
                    await states.RemoveAsync(part.ToString());
                }
            }
        }
        catch (Exception)
        {
            // Garbage does no harm.
        }
    }

    private async Task TidyQuietlyAsync(long first)
    {
        try
        {
            await TidyAsync(first);
        }
        catch (Exception)
        {
            // Garbage does no harm, and the next write sweeps again.
        }
    }

    private async Task TidyAsync(long first)
    {
        PartName[] left = [.. strays];
        strays.Clear();
        foreach (PartName stray in left)
        {
            await segments.RemoveStraysAsync(stray);
        }

        await segments.SweepAsync(first);
    }
}
