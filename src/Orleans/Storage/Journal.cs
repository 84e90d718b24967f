using System.Text;
using System.Text.Json;

namespace JoinGen.Orleans.Storage;

/// <summary>
/// What one write must store: perhaps a new segment, and then the head. So many of the oldest segments are garbage after it.
/// </summary>
internal sealed record Commit(string HeadRecords, string? Segment, int DroppedSegments);

/// <summary>
/// A map of JSON values that is stored in changes. Recent ones are in the head, which every write replaces. When they
/// outgrow it they become a segment, which never changes. So a write costs what has changed, whatever the size of the map.
/// </summary>
internal sealed class Journal
{
    public const int MostInHead = 8192;

    public static readonly JsonDocumentOptions Nesting = new() { MaxDepth = 2 * Wire.Payloads.MostDepth };

    [ThreadStatic]
    private static StringBuilder? scratch;

    private readonly Dictionary<string, Record> records = [];
    private readonly HashSet<Record> inHead = [];
    private readonly Queue<Segment> segments = new();
    private long next;
    private long headSize;
    private long segmentsSize;
    private long liveInSegments;

    /// <summary>The segments before this number must go with the next write, whatever that costs.</summary>
    private long purgedUpTo;

    /// <summary>Whether there is anything to write. Setting it forces a write.</summary>
    public bool IsDirty { get; set; }

    public bool IsEmpty => !All.Any();

    public IEnumerable<(string Key, string Value)> All =>
        records.Values.Where(record => record.Value is not null).Select(record => (record.Key, record.Value!));

    private long First => next - segments.Count;

    public string? this[string key] => records.GetValueOrDefault(key)?.Value;

    public static Journal Read(IEnumerable<string> segments, string head)
    {
        var journal = new Journal();
        foreach (string segment in segments)
        {
            journal.Apply(segment);
            journal.Seal();
        }

        journal.Apply(head);
        journal.IsDirty = false;
        return journal;
    }

    /// <summary>The records whose keys start with a letter, each with the rest of its key.</summary>
    public IEnumerable<(string Name, string Value)> AllOf(char kind) =>
        All.Where(record => record.Key[0] == kind).Select(record => (record.Key[1..], record.Value));

    /// <summary>Has the next write leave no segment that holds a reply, since a removal alone only hides it.</summary>
    public void PurgeReplies()
    {
        long number = First;
        foreach (Segment segment in segments)
        {
            number++;
            purgedUpTo = segment.HasReplies ? number : purgedUpTo;
        }
    }

    /// <summary>Sets a value, or removes it if that is null.</summary>
    public void Set(string key, string? value)
    {
        if (!records.TryGetValue(key, out Record? record))
        {
            records[key] = record = new Record(key);
        }

        MoveToHead(record);
        headSize -= record.Size;
        record.Value = value;
        headSize += record.Size;
        IsDirty = true;
        ForgetIfNeedless(record);
    }

    /// <summary>Counts the changes as stored: the write is then repeated until it succeeds, or the journal is dropped.</summary>
    public Commit Prepare()
    {
        // With twice as much carried forward as is new, garbage goes faster than it comes.
        int dropped = Compact(budget: headSize > MostInHead ? 2 * headSize : 0);
        string? segment = null;
        if (headSize > MostInHead)
        {
            segment = $$"""{"records":{{PrintHead()}}}""";
            Seal();
        }

        IsDirty = false;
        return new Commit(PrintHead(), segment, dropped);
    }

    private void Apply(string text)
    {
        using var document = JsonDocument.Parse(text, Nesting);
        foreach (JsonProperty record in document.RootElement.GetProperty("records").EnumerateObject())
        {
            Set(record.Name, record.Value.ValueKind == JsonValueKind.Null ? null : record.Value.GetRawText());
        }
    }

    private string PrintHead()
    {
        StringBuilder text = headSize > MostInHead ? new StringBuilder() : scratch ??= new StringBuilder();
        text.Clear().Append('{');
        foreach (Record record in inHead)
        {
            text.Append('"').Append(record.Key).Append("\":").Append(record.Value ?? "null").Append(',');
        }

        // Without the last comma.
        text.Length -= Math.Min(1, inHead.Count);
        return text.Append('}').ToString();
    }

    /// <summary>
    /// Drops the oldest segments while they hold nothing. While most of what is stored is garbage, it moves what they hold to the head.
    /// </summary>
    /// <returns>How many segments it has dropped.</returns>
    private int Compact(long budget)
    {
        long first = First;
        while (segments.TryPeek(out Segment? oldest)
            && (oldest.Live == 0 || First < purgedUpTo || (budget > 0 && segmentsSize > 2 * liveInSegments)))
        {
            if (oldest.Live == 0)
            {
                segmentsSize -= segments.Dequeue().Size;
            }
            else
            {
                // A record that has been set since is no longer this segment's.
                Record record = oldest.Records.Pop();
                if (record.Segment == oldest)
                {
                    budget -= record.Size;
                    MoveToHead(record);
                }
            }
        }

        if (First != first)
        {
            inHead.ToList().ForEach(ForgetIfNeedless);
        }

        return (int)(First - first);
    }

    /// <summary>Makes a segment of all that is in the head.</summary>
    private void Seal()
    {
        var segment = new Segment(headSize);
        foreach (Record record in inHead)
        {
            if (record.Value is null)
            {
                records.Remove(record.Key);
                continue;
            }

            record.Segment = segment;
            record.NewestCopy = next;
            segment.HasReplies |= ReceiptRecord.HasReply(record.Key, record.Value);
            segment.Records.Push(record);
            segment.Live++;
            liveInSegments += record.Size;
        }

        segments.Enqueue(segment);
        segmentsSize += headSize;
        headSize = 0;
        next++;
        inHead.Clear();
    }

    private void MoveToHead(Record record)
    {
        if (record.Segment is { } segment)
        {
            segment.Live--;
            liveInSegments -= record.Size;
            record.Segment = null;
        }

        headSize += inHead.Add(record) ? record.Size : 0;
    }

    /// <summary>A removal need be stored only while a segment has an older value.</summary>
    private void ForgetIfNeedless(Record record)
    {
        if (record.Value is null && record.NewestCopy < First)
        {
            inHead.Remove(record);
            records.Remove(record.Key);
            headSize -= record.Size;
        }
    }

    private sealed class Record(string key)
    {
        public string Key => key;

        public string? Value { get; set; }

        /// <summary>The segment that has its present value, if one does.</summary>
        public Segment? Segment { get; set; }

        /// <summary>The number of the last segment that has any value of it.</summary>
        public long NewestCopy { get; set; } = -1;

        public int Size => key.Length + (Value ?? "null").Length + "\"\":,".Length;
    }

    private sealed class Segment(long size)
    {
        public long Size => size;

        public Stack<Record> Records { get; } = new();

        public int Live { get; set; }

        public bool HasReplies { get; set; }
    }
}
