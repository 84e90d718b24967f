using JoinGen.Orleans.Calling;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Remembers how each lane's last call ended, so that a repeat gets the same answer and is not taken again.</summary>
internal sealed class Receipts(Journal journal, TimeProvider clock)
{
    private static readonly long KeptSeconds = 2 * (long)Proxy.MostPatience.TotalSeconds;

    private readonly Dictionary<string, ReceiptRecord> byLane = journal.All
        .Where(record => record.Key[0] == ReceiptRecord.Prefix).ToDictionary(record => record.Key[1..], record => ReceiptRecord.Parse(record.Value));

    private long lastSweep;

    /// <summary>Null if the call is new. One older than its lane's last is a straggler, whose client has had its answer.</summary>
    public Outcome? Find(string lane, long call) =>
        !byLane.TryGetValue(lane, out ReceiptRecord last) || last.Call < call ? null : last.Call == call ? last.Outcome : new Outcome(OutcomeKind.Lost);

    public void Add(string lane, long call, Outcome outcome)
    {
        long now = clock.GetUtcNow().ToUnixTimeSeconds();
        journal.Set(ReceiptRecord.Prefix + lane, (byLane[lane] = new ReceiptRecord(call, now, outcome)).ToString());
        if (now - lastSweep > KeptSeconds / 4)
        {
            lastSweep = now;
            foreach (string old in byLane.Keys.Where(other => now - byLane[other].UnixSeconds > KeptSeconds).ToList())
            {
                byLane.Remove(old);
                journal.Set(ReceiptRecord.Prefix + old, null);
            }
        }
    }
}
