using System.Buffers.Binary;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>
/// The ids of the calls that a partition has taken or is serving. A receipt is kept for each, with the call's fingerprint as its number.
/// </summary>
internal sealed class RequestIds(Receipts receipts)
{
    private const int HashBytes = 18;

    private readonly Dictionary<string, WaitingCall> waiting = [];

    public Receipts Receipts => receipts;

    /// <summary>An id is stored as this, which is short and safe in JSON whatever the id is.</summary>
    public static string HashOf(string id) =>
        Base64Url.EncodeToString(SHA256.HashData(Encoding.UTF8.GetBytes(KeyText.Escape(id))).AsSpan(0, HashBytes));

    public static long FingerprintOf(string channel, string arguments) =>
        BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(channel + arguments)));

    public static InvalidOperationException Reused() =>
        new("The object has seen this id with another channel or other arguments. "
            + "Give each request an id of its own, and repeat it unchanged.");

    /// <summary>The first call with the request's id, if that still waits. It throws if that was another call.</summary>
    public WaitingCall? FindWaiting(Attempt request) =>
        !waiting.TryGetValue(request.Id!, out WaitingCall? first) ? null
        : (first.Request.Channel, first.Request.Arguments) == (request.Channel, request.Arguments) ? first
        : throw Reused();

    /// <summary>How the first call with the request's id has ended, if it has. It throws if that was another call.</summary>
    public Outcome? FindEnded(Attempt request, DateTimeOffset now) => receipts.FindUnexpired(request.Id!, now) switch
    {
        null => null,
        { } first when first.Call != FingerprintOf(request.Channel, request.Arguments) => throw Reused(),
        { Outcome.Kind: OutcomeKind.Lost } =>
            new Outcome(OutcomeKind.Lost, "A rule took the first call with this id, and kept its reply for later."),
        { } first => first.Outcome,
    };

    public void NoteWaiting(WaitingCall first) => waiting[first.Request.Id!] = first;

    /// <summary>Returns whether the call was the first with its id, and not a repeat that waited beside it.</summary>
    public bool EndWaiting(WaitingCall call) => call.Request.Id is { } id && waiting.GetValueOrDefault(id) == call && waiting.Remove(id);

    public void NoteTaken(Attempt request, Outcome outcome, DateTimeOffset now)
    {
        if (request.Id is { } id)
        {
            receipts.Add(id, FingerprintOf(request.Channel, request.Arguments), outcome, now);
        }
    }
}
