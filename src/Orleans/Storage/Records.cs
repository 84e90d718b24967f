using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Storage;

/// <summary>A stored one-way message.</summary>
internal readonly record struct MessageRecord(string Channel, DateTimeOffset At, string Arguments)
{
    public const char Prefix = 'm';

    public static MessageRecord Parse(string json)
    {
        using var document = JsonDocument.Parse(json, Journal.Nesting);
        JsonElement root = document.RootElement;
        return new MessageRecord(
            root.GetProperty("channel").GetString() ?? throw new JsonException("A message has no channel."),
            root.GetProperty("at").GetDateTimeOffset(),
            root.GetProperty("args") is { ValueKind: JsonValueKind.Array } arguments ? arguments.GetRawText() : throw new JsonException("The arguments of a message are no array."));
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $$"""{"channel":"{{Channel}}","at":"{{At.UtcDateTime:O}}","args":{{Arguments}}}""");
}

/// <summary>A rule that has not ended. For each atom it has the numbers of the messages taken, or else copies of those read, which may be gone by then.</summary>
internal readonly record struct MatchRecord(string Rule, string[][] Atoms)
{
    public const char Prefix = 'r';

    public static MatchRecord Parse(string json)
    {
        using var document = JsonDocument.Parse(json, Journal.Nesting);
        JsonElement root = document.RootElement;
        return new MatchRecord(root.GetProperty("rule").GetString()!, [.. root.GetProperty("atoms").EnumerateArray().Select(atom => atom.EnumerateArray().Select(Checked).ToArray())]);
    }

    public override string ToString() => $$"""{"rule":"{{Rule}}","atoms":[{{string.Join(',', Atoms.Select(atom => $"[{string.Join(',', atom)}]"))}}]}""";

    private static string Checked(JsonElement message) =>
        message.ValueKind == JsonValueKind.Object ? MessageRecord.Parse(message.GetRawText()).ToString() : message.GetInt64().ToString(CultureInfo.InvariantCulture);
}

/// <summary>How the last call of a lane ended.</summary>
internal readonly record struct ReceiptRecord(long Call, long UnixSeconds, Outcome Outcome)
{
    public const char Prefix = 'c';

    public static ReceiptRecord Parse(string json)
    {
        using var document = JsonDocument.Parse(json, Journal.Nesting);
        JsonElement root = document.RootElement;
        Outcome outcome = root.TryGetProperty("reply", out JsonElement reply) ? new Outcome(OutcomeKind.Done, reply.GetRawText())
            : root.TryGetProperty("error", out JsonElement error) ? new Outcome(OutcomeKind.Failed, error.GetProperty("message").GetString()) { ErrorType = error.GetProperty("type").GetString() ?? "" }
            : new Outcome(!root.TryGetProperty("end", out JsonElement end) ? OutcomeKind.Done : end.ValueEquals("withdrawn") ? OutcomeKind.Withdrawn : OutcomeKind.Lost);
        return new ReceiptRecord(root.GetProperty("call").GetInt64(), root.GetProperty("at").GetInt64(), outcome);
    }

    public override string ToString()
    {
        string end = Outcome.Kind switch
        {
            OutcomeKind.Done => Outcome.Text is null ? "" : $",\"reply\":{Outcome.Text}",
            OutcomeKind.Failed => $",\"error\":{new JsonObject { ["type"] = Outcome.ErrorType, ["message"] = Outcome.Text }.ToJsonString()}",
            OutcomeKind.Withdrawn => ",\"end\":\"withdrawn\"",
            _ => ",\"end\":\"lost\"",
        };
        return string.Create(CultureInfo.InvariantCulture, $$"""{"call":{{Call}},"at":{{UnixSeconds}}{{end}}}""");
    }
}

/// <summary>The number of partitions, and the channels on which a constructor has sent.</summary>
internal sealed record LayoutRecord(int Partitions, string[] Started)
{
    public const string Key = "layout";

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web) { RespectRequiredConstructorParameters = true, RespectNullableAnnotations = true };

    public static LayoutRecord Parse(string json) => JsonSerializer.Deserialize<LayoutRecord>(json, Options)!;

    public override string ToString() => JsonSerializer.Serialize(this, Options);
}
