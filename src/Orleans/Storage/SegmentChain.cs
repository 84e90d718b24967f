using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace JoinGen.Orleans.Storage;

/// <summary>A state that holds a segment, or a part of one. No name is ever written twice, so none can be taken for another's.</summary>
internal readonly record struct PartName(long Number, string Writer)
{
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"segment-{Number}{(Writer == Head.Nameless ? "" : "-")}{Writer}");
}

/// <summary>
/// The segments of one journal, each in as many parts as it needs. The parts that one writer has added in a row are a run, and each
/// part says where its run starts and who wrote the run before. So a head need name only the last writer, however many there were.
/// </summary>
internal sealed class SegmentChain(GrainStates states)
{
    /// <summary>A provider may spend six bytes on each character, and Azure Table takes 960 KiB.</summary>
    public const int MostInPart = 60_000;

    private const int PartsReadAtOnce = 32;

    private readonly Queue<PartName[]> live = new();

    /// <summary>Oldest first, which is also how they are deleted: what is left of the chain then has no gap.</summary>
    private readonly ConcurrentQueue<PartName> garbage = new();

    private long next;
    private Run last = new(Head.Nameless, From: 0, Before: Head.Nameless);

    public SegmentRange Range
    {
        get
        {
            long first = live.TryPeek(out PartName[]? oldest) ? oldest[0].Number : next;
            return new SegmentRange(garbage.TryPeek(out PartName part) ? part.Number : first, first, next, last.Writer);
        }
    }

    public IEnumerable<PartName> Names => garbage.Concat(live.SelectMany(parts => parts));

    /// <summary>Reads the segments that count, oldest first.</summary>
    /// <exception cref="FileNotFoundException">One is missing, and the message names it.</exception>
    public async Task<List<string>> ReadAsync(SegmentRange range)
    {
        next = range.Next;
        last = last with { Writer = range.LastWriter };
        List<PartName> names = await FindNamesAsync(range);
        List<string> segments = [];
        List<PartName> parts = [];
        var text = new StringBuilder();
        foreach (PartName name in names.Where(name => name.Number < range.First))
        {
            garbage.Enqueue(name);
        }

        foreach (PartName[] some in names.Where(name => name.Number >= range.First).Chunk(PartsReadAtOnce))
        {
            foreach ((PartName name, Part? part) in some.Zip(await Task.WhenAll(some.Select(ReadPartAsync))))
            {
                text.Append((part ?? throw Missing(name)).Text);
                parts.Add(name);
                if (part.IsLast)
                {
                    segments.Add(text.ToString());
                    live.Enqueue([.. parts]);
                    text.Clear();
                    parts.Clear();
                }
            }
        }

        return parts.Count == 0 ? segments : throw new JsonException($"Its {parts[^1]} is not the end of a segment.");
    }

    /// <summary>Writes a segment, which counts once a head names it. After a failure, that writer's name must not be used again.</summary>
    public async Task<PartName[]> AppendAsync(string writer, string segment)
    {
        Run run = writer == last.Writer ? last : new Run(writer, next, last.Writer);
        List<PartName> parts = [];
        for (int start = 0, end; start < segment.Length; start = end)
        {
            end = Math.Min(start + MostInPart, segment.Length);
            if (end < segment.Length && char.IsLowSurrogate(segment[end]))
            {
                // Half of a surrogate pair would not survive a store that encodes its text.
                end--;
            }
            var name = new PartName(next + parts.Count, writer);

            // One after the other, so that what a failure leaves has no gap either.
            var part = new Part(run, segment[start..end], IsLast: end == segment.Length);
            await states.WriteAsync(name.ToString(), part.ToString(), eTag: null);
            parts.Add(name);
        }

        next += parts.Count;
        last = run;
        live.Enqueue([.. parts]);
        return [.. parts];
    }

    /// <summary>Makes garbage of the oldest segments.</summary>
    public void Drop(int segments)
    {
        for (; segments > 0; segments--)
        {
            Array.ForEach(live.Dequeue(), garbage.Enqueue);
        }
    }

    public void DropAll() => Drop(live.Count);

    /// <summary>Deletes the garbage before a number that a stored head has as its first.</summary>
    public async Task SweepAsync(long first)
    {
        while (garbage.TryPeek(out PartName part) && part.Number < first)
        {
            await states.RemoveAsync(part.ToString());

            // Only once it is gone, since a write that runs meanwhile stores the first in this queue as still to be swept.
            garbage.TryDequeue(out _);
        }
    }

    /// <summary>Deletes the parts, from the given one on, that a writer has left and can no longer commit.</summary>
    public async Task RemoveStraysAsync(PartName first)
    {
        Stack<(PartName Name, string? ETag)> found = [];
        PartName unread = first;
        while (await states.ReadAsync(unread.ToString()) is { Text: not null } stray)
        {
            found.Push((unread, stray.ETag));
            unread = unread with { Number = unread.Number + 1 };
        }

        // Last first, so that a sweep which is cut short can be taken up from the same name.
        foreach ((PartName name, string? eTag) in found)
        {
            await states.ClearAsync(name.ToString(), eTag);
        }
    }

    private static FileNotFoundException Missing(PartName name) => new($"Its {name} is missing.");

    /// <summary>Walks back from run to run, and returns the names oldest first.</summary>
    private async Task<List<PartName>> FindNamesAsync(SegmentRange range)
    {
        List<PartName> names = [];
        for (var end = new PartName(range.Next - 1, range.LastWriter); end.Number >= range.Swept;)
        {
            if (await ReadPartAsync(end) is not { Run: var run })
            {
                // Garbage that is gone has nothing older left.
                if (end.Number < range.First)
                {
                    break;
                }

                throw Missing(end);
            }

            long from = Math.Max(run.From, range.Swept);
            if (from > end.Number || end.Number - from > Array.MaxLength - names.Count)
            {
                throw new JsonException($"The run of its {end} has no such start.");
            }

            for (long number = end.Number; number >= from; number--)
            {
                names.Add(end with { Number = number });
            }

            end = new PartName(from - 1, run.Before);
        }

        names.Reverse();
        return names;
    }

    private async Task<Part?> ReadPartAsync(PartName name) =>
        (await states.ReadAsync(name.ToString())).Text is { } text ? Part.Parse(name.Writer, text) : null;

    private sealed record Run(string Writer, long From, string Before);

    /// <summary>A line of JSON, and then a piece of the segment's text as it is.</summary>
    private sealed record Part(Run Run, string Text, bool IsLast)
    {
        public static Part Parse(string writer, string text)
        {
            if (writer == Head.Nameless)
            {
                return new Part(new Run(writer, From: 0, writer), text, IsLast: true);
            }

            int lineEnd = text.IndexOf('\n', StringComparison.Ordinal);
            using var line = JsonDocument.Parse(text.AsMemory(0, Math.Max(0, lineEnd)));
            JsonElement root = line.RootElement;
            string before = root.GetProperty("before").GetString() ?? throw new JsonException("A run follows no writer.");
            return new Part(
                new Run(writer, root.GetProperty("from").GetInt64(), before),
                text[(lineEnd + 1)..],
                root.GetProperty("ends").GetBoolean());
        }

        public override string ToString() => string.Create(
            CultureInfo.InvariantCulture,
            $"{{\"from\":{Run.From},\"before\":\"{Run.Before}\",\"ends\":{(IsLast ? "true" : "false")}}}\n{Text}");
    }
}
