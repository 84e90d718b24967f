using System.Diagnostics;
using JoinGen.Inspection;

namespace JoinGen.CompilerServices;

/// <summary>
/// Idling, draining, closing and faulting of one object. Most objects never need one, so it is made on demand.
/// No code of the user's runs under its lock, and no task is completed there.
/// </summary>
internal sealed class Lifetime(JoinCore root) : Retryable
{
    private readonly FaultLog faults = new();
    private SpinGate gate;
    private volatile JoinCore[] cores = [root];
    private List<PendingMessage>? givenBack;
    private CancellationTokenSource? closing;
    private KeptReplies? keptReplies;
    private Alarm? alarm;

    // Who waits, and for what.
    private TaskCompletionSource? idle;
    private TaskCompletionSource? rulesEnded;
    private TaskCompletionSource? completion;
    private TaskCompletionSource<IReadOnlyList<PendingMessage>>? closed;

    /// <summary>Lets a rule that ends skip the lock. It is written under the lock, and read without.</summary>
    private volatile bool isAnyoneWaiting;

    private volatile bool isDraining;
    private volatile bool isClosing;

    /// <summary>The counts of running rules that closing waits to be zero.</summary>
    private long closingWaitsFor = RuleCounts.OnItsOwnBits | RuleCounts.StoppableBits;

    /// <summary>The cores of the object, base class first.</summary>
    public JoinCore[] Cores => cores;

    public CancellationToken ClosingToken => Closing.Token;

    public bool IsClosing => isClosing;

    public bool IsDraining => isDraining;

    public KeptReplies KeptReplies => keptReplies ?? JoinCore.Publish(ref keptReplies, new KeptReplies(root));

    /// <summary>The one-way messages of the rules that closing has stopped.</summary>
    public PendingMessage[] GivenBack
    {
        get
        {
            using var held = new Held(this);
            return [.. givenBack ?? []];
        }
    }

    public Task Completion
    {
        get
        {
            Task task = (completion ?? JoinCore.Publish(ref completion, NewSource())).Task;

            // The object may have stopped before the source was there.
            SignalCompletion();
            return task;
        }
    }

    private CancellationTokenSource Closing => closing ?? JoinCore.Publish(ref closing, new CancellationTokenSource());

    private TaskCompletionSource<IReadOnlyList<PendingMessage>> Closed =>
        closed ?? JoinCore.Publish(ref closed, new(TaskCreationOptions.RunContinuationsAsynchronously));

    public Alarm GetAlarm(TimeProvider clock) => alarm ?? JoinCore.Publish(ref alarm, new Alarm(root, clock));

    /// <summary>Adds the core of a derived class. Under the lock, so that it cannot miss a change of status.</summary>
    public void Add(JoinCore derived)
    {
        using var held = new Held(this);
        derived.Status = root.Status;
        cores = [.. cores, derived];
    }

    public Exception Refusal() => root.Status == JoinStatus.Faulted
        ? faults.ToException()
        : new ObjectDisposedException(root.Table.ClassName, $"{root.Table.ClassName} is closed.");

    public void GiveBack(PendingMessage[] messages)
    {
        root.Host?.Touch(root);
        using var held = new Held(this);
        (givenBack ??= []).AddRange(messages);
    }

    public Task WhenIdleAsync() => WaitAsync(ref idle);

    public Task<IReadOnlyList<PendingMessage>> DrainAsync(CancellationToken cancellationToken)
    {
        root.ThrowIfMatching();
        root.Host?.Watch(cancellationToken);
        root.Host?.Before(root, HostedOperation.Drain);
        Task<IReadOnlyList<PendingMessage>> result = Closed.Task;
        if (cancellationToken.IsCancellationRequested)
        {
            return Close();
        }

        // Draining counts as a rule until each matcher has let its batches go.
        root.RuleStarting(RunningRules.InCall);
        try
        {
            using (new Held(this))
            {
                isDraining = true;
                isAnyoneWaiting = true;
            }

            // A call that makes a matcher does so before it reads the flag; we look for matchers after writing it.
            Interlocked.MemoryBarrier();
            foreach (JoinGroup matcher in root.AllMatchers())
            {
                matcher.BeginDraining();
            }

            CloseOn(result, cancellationToken);
        }
        finally
        {
            root.RuleEnded(RunningRules.InCall);
        }

        // A faulted object never comes to rest by draining, so closing reports its fault.
        return faults.IsEmpty ? result : Close();
    }

    public Task<IReadOnlyList<PendingMessage>> CloseAsync()
    {
        root.ThrowIfMatching();
        root.Host?.Before(root, HostedOperation.Close);
        return Close();
    }

    /// <summary>Stops the object. It never throws.</summary>
    public void Fault(RuleFailure failure)
    {
        root.Host?.Touch(root);
        using (new Held(this))
        {
            bool isFirst = faults.IsEmpty;
            faults.Add(failure);
            if (!isFirst)
            {
                return;
            }

            Move(JoinStatus.Open, JoinStatus.Faulted);
            Move(JoinStatus.Closing, JoinStatus.Faulted);
        }

        Stop();
    }

    /// <summary>Tells those who wait that a count of running rules may have come to zero. It never throws.</summary>
    public void Signal()
    {
        if (!isAnyoneWaiting)
        {
            return;
        }

        root.Host?.Touch(root);
        try
        {
            ReleaseWaiters();
        }
        catch (OutOfMemoryException)
        {
            RetryWhenMemoryIsBack();
        }
    }

    protected override void Retry()
    {
        if (root.IsOpen)
        {
            Signal();
        }
        else
        {
            Stop();
        }
    }

    private static TaskCompletionSource NewSource() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static TaskCompletionSource? TakeIf(bool isDue, ref TaskCompletionSource? source)
    {
        if (!isDue)
        {
            return null;
        }

        TaskCompletionSource? taken = source;
        source = null;
        return taken;
    }

    /// <summary>Returns a task that <see cref="Signal"/> completes. All who wait for one thing share a source.</summary>
    private Task WaitAsync(ref TaskCompletionSource? source)
    {
        Task task;
        using (new Held(this))
        {
            task = (source ??= NewSource()).Task;
            isAnyoneWaiting = true;
        }

        // The last rule may have ended before it could see that somebody waits.
        Interlocked.MemoryBarrier();
        Signal();
        return task;
    }

    private void ReleaseWaiters()
    {
        JoinFaultedException? fault = faults.IsEmpty ? null : faults.ToException();
        TaskCompletionSource? forIdle, forClosing;
        bool hasDrained;
        using (new Held(this))
        {
            if (fault is null && !faults.IsEmpty)
            {
                // It has just faulted, and whoever did that will signal.
                return;
            }

            // Read under the lock: someone may have queued a rule and asked to wait for it since the count was zero.
            long counts = fault is null ? root.RuleCounts : 0;
            forIdle = TakeIf((counts & RuleCounts.OnItsOwnBits) == 0, ref idle);
            forClosing = TakeIf((counts & closingWaitsFor) == 0, ref rulesEnded);
            hasDrained = isDraining && !isClosing && counts == 0;
            if (hasDrained)
            {
                // A call that is under way may still start a rule, which a drain waits for too.
                closingWaitsFor |= RuleCounts.InCallBits;
            }

            isAnyoneWaiting = idle is not null || rulesEnded is not null || (isDraining && !isClosing);
        }

        // Outside the lock: each source was taken under it, so only this thread completes it.
        forClosing?.SetResult();
        if (fault is null)
        {
            forIdle?.SetResult();
        }
        else
        {
            forIdle?.SetException(fault);
        }

        if (hasDrained)
        {
            Close();
        }
    }

    private void SignalCompletion()
    {
        if (root.Status == JoinStatus.Faulted)
        {
            completion?.TrySetException(faults.ToException());
        }
        else if (root.Status == JoinStatus.Closed)
        {
            completion?.TrySetResult();
        }
    }

    /// <summary>Makes a drain give up and close when the token is cancelled.</summary>
    private void CloseOn(Task result, CancellationToken cancellationToken)
    {
        if (cancellationToken.CanBeCanceled)
        {
            CancellationTokenRegistration registration =
                cancellationToken.UnsafeRegister(static lifetime => ((Lifetime)lifetime!).GiveUpDraining(), this);
            result.ContinueWith(
                _ => registration.Unregister(),
                CancellationToken.None,
                TaskContinuationOptions.None,
                TaskScheduler.Default);
        }
    }

    private void GiveUpDraining()
    {
        if (UserCode.IsRunning)
        {
            // A guard has cancelled the token, and its thread may hold a lock that closing needs.
            ThreadPool.UnsafeQueueUserWorkItem(static lifetime => lifetime.Close(), this, preferLocal: false);
        }
        else if (!isClosing)
        {
            root.Host?.Before(root, HostedOperation.Close);
            Close();
        }
    }

    /// <summary>Any number of threads may call this. The first does the work, and all get its result.</summary>
    private Task<IReadOnlyList<PendingMessage>> Close()
    {
        TaskCompletionSource<IReadOnlyList<PendingMessage>> result = Closed;
        bool isFirst;
        using (new Held(this))
        {
            isFirst = !isClosing;
            isClosing = true;
            Move(JoinStatus.Open, JoinStatus.Closing);
        }

        if (!isFirst)
        {
            return faults.IsEmpty ? result.Task : Task.FromException<IReadOnlyList<PendingMessage>>(faults.ToException());
        }

        Stop();
        _ = FinishClosingAsync(result);
        return result.Task;
    }

    private void Move(JoinStatus from, JoinStatus to)
    {
        Debug.Assert(gate.IsHeld, "The status changes only under the lock.");
        Debug.Assert(from < to, "An object never opens again.");
        if (root.Status == from)
        {
            foreach (JoinCore core in cores)
            {
                core.Status = to;
            }

            // A call that makes a matcher or counts a rule does so before it reads the status; we look after writing it.
            Interlocked.MemoryBarrier();
        }
    }

    /// <summary>Fails all who wait. Each step can be repeated, and is if memory runs out.</summary>
    private void Stop()
    {
        try
        {
            foreach (JoinGroup matcher in root.AllMatchers())
            {
                matcher.FailCallers();
            }

            Volatile.Read(ref keptReplies)?.FailCallers();
            alarm?.Update();
            SignalCompletion();
            Signal();
        }
        catch (OutOfMemoryException)
        {
            RetryWhenMemoryIsBack();
        }
    }

    /// <summary>
    /// The token's callbacks are the user's, so they run on the pool and not inside CloseAsync, unless a host must see them.
    /// </summary>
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
                // Even if a callback of the token has thrown, the rules that are running must end before the messages are listed.
                await WaitAsync(ref rulesEnded).ConfigureAwait(continueOnCapturedContext: root.IsHosted);
                root.Host?.Before(root, HostedOperation.FinishClosing);
                using (new Held(this))
                {
                    Move(JoinStatus.Closing, JoinStatus.Closed);
                }

                SignalCompletion();
            }

            if (!faults.IsEmpty)
            {
                throw faults.ToException();
            }

            result.SetResult(Snapshot.Take(root));
        }
        catch (Exception exception)
        {
            result.SetException(exception);
        }
    }

    /// <summary>Holds the lock until it is disposed.</summary>
    private readonly ref struct Held
    {
        private readonly Lifetime owner;

        public Held(Lifetime owner)
        {
            this.owner = owner;
            owner.gate.Enter(owner);
        }

        public void Dispose() => owner.gate.Exit();
    }
}
