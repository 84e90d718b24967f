using System.Globalization;
using System.Text.Json;
using JoinGen.Orleans.Running;

namespace JoinGen.Orleans.Storage;

/// <summary>An undelivered call: its recipient's address, that object's number of partitions, and the message.</summary>
internal static class OutgoingRecord
{
    public const char Prefix = 'o';

    public static Outgoing Parse((string Name, string Value) record)
    {
        using var document = JsonDocument.Parse(record.Value, Journal.Nesting);
        JsonElement root = document.RootElement;
        if (root.GetArrayLength() != 3)
        {
            throw new JsonException("An undelivered call must be an array of its recipient, its partitions and its message.");
        }

        MessageRecord message = MessageRecord.Parse(root[2].GetRawText());
        return new Outgoing(AddressRecord.Parse(root[0].GetRawText()), root[1].GetInt32(), message.Channel, message.Arguments)
        {
            Number = long.Parse(record.Name, CultureInfo.InvariantCulture),
            At = message.At,
            Trace = message.Trace,
        };
    }

    public static string Print(Outgoing call)
    {
        var message = new MessageRecord(call.Channel, call.At, call.Arguments, call.Trace);
        return string.Create(CultureInfo.InvariantCulture, $"[{AddressRecord.Print(call.Recipient)},{call.Partitions},{message}]");
    }
}

/// <summary>The name by which its recipients know a partition, and the number of its last call.</summary>
internal static class SenderRecord
{
    public const string Key = "_sender";

    public static (string Name, long LastNumber) Parse(string json)
    {
        using var document = JsonDocument.Parse(json);
        JsonElement root = document.RootElement;
        return root.GetArrayLength() == 2 && root[0].GetString() is { } name
            ? (name, root[1].GetInt64())
            : throw new JsonException("A sender must be an array of its name and its last number.");
    }

    public static string Print(string name, long lastNumber) => string.Create(CultureInfo.InvariantCulture, $"[\"{name}\",{lastNumber}]");
}
