using JoinGen.Inspection;

namespace JoinGen.CompilerServices;

/// <summary>Idling, closing and faulting of one object. Most objects never need one, so it is made on demand.</summary>
internal sealed class Lifetime(JoinCore root)
{
    private readonly Lock gate = new();
    private volatile JoinCore[] cores = [root];
    private volatile RuleFailure[] faults = [];
    private volatile TaskCompletionSource? idle;
    private TaskCompletionSource<IReadOnlyList<PendingMessage>>? closed;
    private CancellationTokenSource? closing;
    private HashSet<(Waiter Caller, long Ticket)>? keptReplies;
    private Alarm? alarm;

    /// <summary>The cores of the object, base class first.</summary>
    public JoinCore[] Cores => cores;

    public CancellationToken ClosingToken => Closing.Token;

    public bool IsClosing => Volatile.Read(ref closed) is not null;

    private CancellationTokenSource Closing => closing ?? JoinCore.Publish(ref closing, new CancellationTokenSource());

    public Alarm GetAlarm(TimeProvider clock) => alarm ?? JoinCore.Publish(ref alarm, new Alarm(root, clock));

    public void Add(JoinCore derived)
    {
        lock (gate)
        {
            derived.Status = root.Status;
            cores = [.. cores, derived];
        }
    }

    public Exception Refusal() => root.Status == JoinStatus.Faulted
        ? new JoinFaultedException(faults)
        : new ObjectDisposedException(root.Table.ClassName, $"{root.Table.ClassName} is closed.");

    public Task WhenIdleAsync()
    {
        Task task;
        lock (gate)
        {
            if (faults.Length > 0)
            {
                return Task.FromException(new JoinFaultedException(faults));
            }

            task = (idle ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }

        // The last rule may have ended before it could see the new source.
        Interlocked.MemoryBarrier();
        SignalIdle();
        return task;
    }

    public void SignalIdle()
    {
        if (idle is null)
        {
            return;
        }

        root.Host?.Touch(root);
        lock (gate)
        {
            // Someone may have queued a rule and asked to wait for it since the count was zero.
            if (root.IsIdle)
            {
                idle?.SetResult();
                idle = null;
            }
        }
    }

    public Task<IReadOnlyList<PendingMessage>> CloseAsync()
    {
        root.ThrowIfMatching();
        root.Host?.Before(root, HostedOperation.Close);
        lock (gate)
        {
            if (closed is not null)
            {
                return faults.Length > 0 ? Task.FromException<IReadOnlyList<PendingMessage>>(new JoinFaultedException(faults)) : closed.Task;
            }

            closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Move(JoinStatus.Open, JoinStatus.Closing);
        }

        Stop();
        _ = FinishClosingAsync(closed);
        return closed.Task;
    }

    public void Fault(RuleFailure failure)
    {
        root.Host?.Touch(root);
        lock (gate)
        {
            faults = [.. faults, failure];
            if (faults.Length > 1)
            {
                return;
            }

            Move(JoinStatus.Open, JoinStatus.Faulted);
            Move(JoinStatus.Closing, JoinStatus.Faulted);
            idle?.SetException(new JoinFaultedException(faults));
            idle = null;
        }

        Stop();
    }

    /// <summary>Watches over a reply that its rule has not used yet, so that stopping can fail its caller.</summary>
    public void Keep(Waiter caller, long ticket)
    {
        root.Host?.Touch(root);
        lock (gate)
        {
            if (root.Status == JoinStatus.Open)
            {
                if (caller.TryKeep(ticket))
                {
                    (keptReplies ??= []).Add((caller, ticket));
                }

                return;
            }
        }

        caller.TryAbandon(ticket, Refusal());
    }

    public void Forget(Waiter caller, long ticket)
    {
        root.Host?.Touch(root);
        lock (gate)
        {
            keptReplies?.Remove((caller, ticket));
        }
    }

    private void Move(JoinStatus from, JoinStatus to)
    {
        if (root.Status == from)
        {
            Array.ForEach(cores, core => core.Status = to);

            // A call that makes a group or counts a rule does so before it reads the status; we look after writing it.
            Interlocked.MemoryBarrier();
        }
    }

    private void Stop()
    {
        foreach (JoinGroup group in root.AllGroups())
        {
            group.FailCallers();
        }

        HashSet<(Waiter, long)>? replies;
        lock (gate)
        {
            (replies, keptReplies) = (keptReplies, null);
        }

        foreach ((Waiter caller, long ticket) in replies ?? [])
        {
            caller.TryAbandon(ticket, Refusal());
        }

        alarm?.Update();
    }

    /// <summary>The token's callbacks are the user's, so they run on the pool and not inside CloseAsync, unless a host must see them.</summary>
    private Task CancelAsync()
    {
        if (!root.IsHosted)
        {
            return Closing.CancelAsync();
        }

        Closing.Cancel();
        return Task.CompletedTask;
    }

    private async Task FinishClosingAsync(TaskCompletionSource<IReadOnlyList<PendingMessage>> result)
    {
        try
        {
            try
            {
                await CancelAsync().ConfigureAwait(false);
            }
            finally
            {
                await WhenIdleAsync().ConfigureAwait(continueOnCapturedContext: root.IsHosted);
                root.Host?.Before(root, HostedOperation.FinishClosing);
                lock (gate)
                {
                    Move(JoinStatus.Closing, JoinStatus.Closed);
                }
            }

            result.SetResult(faults.Length > 0 ? throw new JoinFaultedException(faults) : Snapshot.Take(root));
        }
        catch (Exception exception)
        {
            result.SetException(exception);
        }
    }
}
