using JoinGen.Orleans.Calling;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Remembers how each lane's last call ended, so that a repeat gets the same answer and is not taken again.</summary>
internal sealed class Receipts
{
    private static readonly long KeptSeconds = 2 * (long)Proxy.MostPatience.TotalSeconds;

    private readonly Journal journal;
    private readonly Dictionary<string, ReceiptRecord> byLane;
    private long newest;
    private long lastSweep;

    public Receipts(Journal journal)
    {
        this.journal = journal;
        byLane = journal.AllOf(ReceiptRecord.Prefix).ToDictionary(record => record.Name, record => ReceiptRecord.Parse(record.Value));
        newest = byLane.Values.Select(receipt => receipt.UnixSeconds).DefaultIfEmpty().Max();
    }

    /// <summary>When the last of them will have expired. Null if there are none.</summary>
    public DateTimeOffset? AllExpireAt => byLane.Count == 0 ? null : DateTimeOffset.FromUnixTimeSeconds(newest + KeptSeconds + 1);

    /// <summary>Null if the call is new. One older than its lane's last is a straggler, whose client has had its answer.</summary>
    public Outcome? Find(string lane, long call) =>
        !byLane.TryGetValue(lane, out ReceiptRecord last) || last.Call < call ? null
        : last.Call == call ? last.Outcome
        : new Outcome(OutcomeKind.Lost);

    public void Add(string lane, long call, Outcome outcome, DateTimeOffset now)
    {
        var receipt = new ReceiptRecord(call, now.ToUnixTimeSeconds(), outcome);
        byLane[lane] = receipt;
        journal.Set(ReceiptRecord.Prefix + lane, receipt.ToString());
        newest = Math.Max(newest, receipt.UnixSeconds);
        if (receipt.UnixSeconds - lastSweep > KeptSeconds / 4)
        {
            DropExpired(now);
        }
    }

    public void DropExpired(DateTimeOffset now)
    {
        lastSweep = now.ToUnixTimeSeconds();
        string[] expired = [.. byLane.Keys.Where(lane => lastSweep - byLane[lane].UnixSeconds > KeptSeconds)];
        foreach (string lane in expired)
        {
            byLane.Remove(lane);
            journal.Set(ReceiptRecord.Prefix + lane, null);
        }

        // A busy object's segments are replaced as it goes. An idle one's would stay for ever.
        if (expired.Length > 0 && byLane.Count == 0)
        {
            journal.PurgeReplies();
        }
    }
}
