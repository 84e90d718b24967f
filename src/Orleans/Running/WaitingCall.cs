using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>
/// A replying call. It is not stored: it lasts as long as its partition, and as long as its client keeps asking after it.
/// </summary>
internal sealed class WaitingCall(DurablePartition partition, DurableChannel channel, Attempt request) : RemoteCaller, IDisposable
{
    /// <summary>How long a call waits on after its client last asked, in case that client has died.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource withdrawal = new();
    private readonly TaskCompletionSource ended = new();
    private ITimer? lease;

    public DurableChannel Channel => channel;

    public Attempt Request => request;

    public DateTimeOffset Arrival { get; } = partition.Clock.Now;

    public Transaction? TakenBy { get; set; }

    /// <summary>Later calls with the same id, which wait for this one's answer and have no message of their own.</summary>
    public List<WaitingCall> Repeats => field ??= [];

    /// <summary>Whether a rule has served it. One that stopped on the caller's token has not.</summary>
    public bool WasServed => TakenBy is not null && !(TakenBy.Failure is OperationCanceledException && withdrawal.IsCancellationRequested);

    public Task Ended => ended.Task;

    public override CancellationToken Withdrawal => withdrawal.Token;

    public void Withdraw() => withdrawal.Cancel();

    public void RenewLease()
    {
        lease ??= partition.Grain.Time.CreateTimer(_ => OnLeaseEnded(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        lease.Change(Lease, Timeout.InfiniteTimeSpan);
    }

    public void Dispose()
    {
        // Without a lease, no request has waited for it. One that has must not go on inside this turn.
        if (lease is not null)
        {
            lease.Dispose();
            partition.Grain.RunOnPool(static ended => ended.TrySetResult(), ended);
        }
    }

    private protected override void OnAnswered(Func<object?> readReply) => partition.Calls.OnAnswered(this, readReply);

    /// <summary>The timer may ring after the call has been answered. Withdrawing it then does nothing.</summary>
    private void OnLeaseEnded()
    {
        using (partition.Enter())
        {
            Withdraw();
        }
    }
}
