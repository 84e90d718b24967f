using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>A replying call. It is not stored: it lasts as long as its site, and as long as its client keeps asking after it.</summary>
internal sealed class WaitingCall(Site site, DurableChannel channel, Attempt request) : RemoteCaller, IDisposable
{
    private readonly CancellationTokenSource withdrawal = new();
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Timer? lease;

    public DurableChannel Channel => channel;

    public string Lane { get; } = request.Lane;

    public long Number { get; } = request.Number;

    public Transaction? TakenBy { get; set; }

    public Task Ended => ended.Task;

    public override CancellationToken Withdrawal => withdrawal.Token;

    public void Withdraw() => withdrawal.Cancel();

    public void RenewLease(TimeSpan length) => (lease ??= new Timer(_ => site.Withdraw(this))).Change(length, Timeout.InfiniteTimeSpan);

    public void Dispose()
    {
        lease?.Dispose();
        ended.TrySetResult();
    }

    private protected override void OnAnswered(Func<object?> readReply) => site.OnAnswered(this, readReply);
}
