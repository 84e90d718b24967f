using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>
/// Remembers for a while how calls ended, each under the name of its lane or its id, so that a repeat gets the same answer.
/// </summary>
internal sealed class Receipts
{
    private readonly Journal journal;
    private readonly char prefix;
    private readonly long keptSeconds;
    private readonly Dictionary<string, ReceiptRecord> byName;
    private long newest;
    private long lastSweep;

    public Receipts(Journal journal, char prefix, TimeSpan kept)
    {
        this.journal = journal;
        this.prefix = prefix;
        keptSeconds = (long)Math.Ceiling(kept.TotalSeconds);
        byName = journal.AllOf(prefix).ToDictionary(record => record.Name, record => ReceiptRecord.Parse(record.Value));
        newest = byName.Values.Select(receipt => receipt.UnixSeconds).DefaultIfEmpty().Max();
    }

    /// <summary>When the last of them will have expired. Null if there are none.</summary>
    public DateTimeOffset? AllExpireAt => byName.Count == 0 ? null : DateTimeOffset.FromUnixTimeSeconds(newest + keptSeconds + 1);

    /// <summary>Null if the call is new. One older than its lane's last is a straggler, whose client has had its answer.</summary>
    public Outcome? Find(string lane, long call) =>
        !byName.TryGetValue(lane, out ReceiptRecord last) || last.Call < call ? null
        : last.Call == call ? last.Outcome
        : new Outcome(OutcomeKind.Lost);

    public ReceiptRecord? FindUnexpired(string name, DateTimeOffset now) =>
        byName.TryGetValue(name, out ReceiptRecord receipt) && now.ToUnixTimeSeconds() - receipt.UnixSeconds <= keptSeconds
            ? receipt
            : null;

    public void Add(string name, long call, Outcome outcome, DateTimeOffset now)
    {
        var receipt = new ReceiptRecord(call, now.ToUnixTimeSeconds(), outcome);
        byName[name] = receipt;
        journal.Set(prefix + name, receipt.ToString());
        newest = Math.Max(newest, receipt.UnixSeconds);
        if (receipt.UnixSeconds - lastSweep > keptSeconds / 4)
        {
            DropExpired(now);
        }
    }

    public void DropExpired(DateTimeOffset now)
    {
        lastSweep = now.ToUnixTimeSeconds();
        string[] expired = [.. byName.Keys.Where(name => lastSweep - byName[name].UnixSeconds > keptSeconds)];
        foreach (string name in expired)
        {
            byName.Remove(name);
            journal.Set(prefix + name, null);
        }

        // A busy object's segments are replaced as it goes. An idle one's would stay for ever.
        if (expired.Length > 0 && byName.Count == 0)
        {
            journal.PurgeReplies();
        }
    }
}
