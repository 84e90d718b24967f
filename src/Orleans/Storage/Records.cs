using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Storage;

/// <summary>A stored one-way message. Like a receipt, it is an array and not an object, since the head repeats it in many writes.</summary>
internal readonly record struct MessageRecord(string Channel, DateTimeOffset At, string Arguments, string? Trace = null)
{
    public const char Prefix = 'm';

    public static MessageRecord Parse(string json)
    {
        using var document = JsonDocument.Parse(json, Journal.Nesting);
        JsonElement root = document.RootElement;
        if (root.GetArrayLength() is not (3 or 4) || root[0].GetString() is not { } channel || root[2].ValueKind != JsonValueKind.Array)
        {
            throw new JsonException("A message must be an array of its channel, its arrival, its arguments and perhaps its trace.");
        }

        string? trace = root.GetArrayLength() == 4 ? root[3].GetString() : null;
        return new MessageRecord(channel, root[1].GetDateTimeOffset(), root[2].GetRawText(), Traces.IsValid(trace) ? trace : null);
    }

    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"[\"{Channel}\",\"{At.UtcDateTime:O}\",{Arguments}{(Trace is null ? "" : $",\"{Trace}\"")}]");
}

/// <summary>
/// A rule that has not ended. For each atom it has the numbers of the messages taken, or else copies of
/// those read, which may be gone by then.
/// </summary>
internal readonly record struct MatchRecord(string Rule, string[][] Atoms)
{
    public const char Prefix = 'r';

    public static bool IsCopy(string message) => message[0] == '[';

    public static MatchRecord Parse(string json)
    {
        using var document = JsonDocument.Parse(json, Journal.Nesting);
        JsonElement root = document.RootElement;
        return new MatchRecord(
            root.GetProperty("rule").GetString()!,
            [.. root.GetProperty("atoms").EnumerateArray().Select(atom => atom.EnumerateArray().Select(Checked).ToArray())]);
    }

    public override string ToString() =>
        $$"""{"rule":"{{Rule}}","atoms":[{{string.Join(',', Atoms.Select(atom => $"[{string.Join(',', atom)}]"))}}]}""";

    private static string Checked(JsonElement message) =>
        message.ValueKind == JsonValueKind.Array
            ? MessageRecord.Parse(message.GetRawText()).ToString()
            : message.GetInt64().ToString(CultureInfo.InvariantCulture);
}

/// <summary>How a call ended: the last of a lane, or the one with an id.</summary>
internal readonly record struct ReceiptRecord(long Call, long UnixSeconds, Outcome Outcome)
{
    public const char LanePrefix = 'c';
    public const char IdPrefix = 'i';

    public static bool HasReply(string key, string json) =>
        key[0] is LanePrefix or IdPrefix && json.Contains('{', StringComparison.Ordinal);

    public static ReceiptRecord Parse(string json)
    {
        using var document = JsonDocument.Parse(json, Journal.Nesting);
        JsonElement root = document.RootElement;
        Outcome outcome = root.GetArrayLength() switch
        {
            2 => new Outcome(OutcomeKind.Done),
            3 when root[2].ValueKind == JsonValueKind.String =>
                new Outcome(root[2].ValueEquals("withdrawn") ? OutcomeKind.Withdrawn : OutcomeKind.Lost),
            3 when root[2].TryGetProperty("reply", out JsonElement reply) => new Outcome(OutcomeKind.Done, reply.GetRawText()),
            3 => new Outcome(OutcomeKind.Failed, root[2].GetProperty("message").GetString())
            {
                ErrorType = root[2].GetProperty("error").GetString() ?? "",
            },
            _ => throw new JsonException("A call must be an array of its number, its time and perhaps its end."),
        };
        return new ReceiptRecord(root[0].GetInt64(), root[1].GetInt64(), outcome);
    }

    public override string ToString()
    {
        string end = Outcome.Kind switch
        {
            OutcomeKind.Done => Outcome.Text is null ? "" : $",{{\"reply\":{Outcome.Text}}}",
            OutcomeKind.Failed => "," + new JsonObject { ["error"] = Outcome.ErrorType, ["message"] = Outcome.Text }.ToJsonString(),
            OutcomeKind.Withdrawn => ",\"withdrawn\"",
            _ => ",\"lost\"",
        };
        return string.Create(CultureInfo.InvariantCulture, $"[{Call},{UnixSeconds}{end}]");
    }
}

/// <summary>How often a rule has failed on a message, and what it last threw. It has the message's number.</summary>
internal sealed record FailureRecord(int Attempts, string Problem, bool IsSetAside)
{
    public const char Prefix = 'f';

    public static FailureRecord Parse(string json) => RecordJson.Parse<FailureRecord>(json);

    public override string ToString() => RecordJson.Print(this);
}

/// <summary>The time of the last write, up to which all deadlines had been served.</summary>
internal static class TimeRecord
{
    public const string Key = "time";

    public static DateTimeOffset Parse(string json) => JsonSerializer.Deserialize<DateTimeOffset>(json);

    public static string Print(DateTimeOffset time) => string.Create(CultureInfo.InvariantCulture, $"\"{time.UtcDateTime:O}\"");
}

/// <summary>The address of a partition whose grain's key is a hash.</summary>
internal static class AddressRecord
{
    public const string Key = "_address";

    public static PartitionAddress Parse(string json) =>
        PartitionAddress.ParseEscaped(JsonSerializer.Deserialize<string>(json) ?? throw new JsonException("Its address is null."));

    public static string Print(PartitionAddress address) => JsonSerializer.Serialize(address.Escaped);
}

/// <summary>What a later build must know of the one that stored a partition. Channels are known by their stored names.</summary>
/// <param name="Partitions">How many there are.</param>
/// <param name="Started">The channels on which a constructor has sent.</param>
/// <param name="States">The state channels. Version 1 does not have it.</param>
/// <param name="Keys">For each channel, the position of the argument that picks the partition. Version 1 does not have it.</param>
internal sealed record LayoutRecord(int Partitions, string[] Started, string[]? States = null, SortedDictionary<string, int>? Keys = null)
{
    public const string Key = "layout";

    public static LayoutRecord Parse(string json) => RecordJson.Parse<LayoutRecord>(json);

    public override string ToString() => RecordJson.Print(this);
}

/// <summary>Reads and writes the records that are JSON objects.</summary>
file static class RecordJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static T Parse<T>(string json) => JsonSerializer.Deserialize<T>(json, Options)!;

    public static string Print<T>(T record) => JsonSerializer.Serialize(record, Options);
}
