using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Threading.Tasks.Sources;

namespace JoinGen.CompilerServices;

/// <summary>The caller of a replying channel, from its call until it has read the reply.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Waiter : Poolable
{
    /// <summary>Publishes the result and the failure, which are written before it.</summary>
    private volatile Progress progress;
    private Continuation continuation;
    private WakeUpSignal wakeUp;
    private ReplyTicket ticket;
    private JoinGroup? group;
    private CancellationTokenRegistration registration;
    private Firing? handedRule;
    private bool isRegistered;
    private bool blocks;

    /// <summary>An <see cref="ExceptionDispatchInfo"/>, or the bare exception if there was no memory for one.</summary>
    private object? failure;

    private protected Waiter()
    {
    }

    private enum Progress
    {
        Pending,
        Awaited,
        Answered,
    }

    /// <summary>The channel on which the caller's message was stored.</summary>
    public int Channel { get; private set; }

    /// <summary>Where the message was stored. Another message may be there by now.</summary>
    public int Slot { get; private set; }

    /// <summary>Whether the caller blocks a thread of the pool, which is then free to run its rule.</summary>
    internal bool BlocksPoolThread { get; private set; }

    /// <summary>The host of the object that was called, which then decides when the caller goes on.</summary>
    internal JoinHost? Host { get; set; }

    /// <summary>The context of the call, for a rule that runs outside it.</summary>
    internal ExecutionContext? Context { get; set; }

    /// <summary>When it began to wait, in an object that times its calls.</summary>
    internal long? WaitingSince { get; private set; }

    internal ref ReplyTicket Ticket => ref ticket;

    /// <summary>Tells the ValueTask of this call from those of the object's earlier uses.</summary>
    private protected short Version { get; private set; }

    private protected bool HasSucceeded => IsAnswered && failure is null;

    private bool IsAnswered => progress == Progress.Answered;

    /// <summary>Notes where the caller's message waits, so that cancelling can withdraw it, and the context of its call.</summary>
    public void WaitsIn(JoinGroup group, int channel, int slot)
    {
        WaitsWithoutContextIn(group, channel, slot);
        Context = ExecutionContext.Capture();
    }

    /// <summary>As <see cref="WaitsIn"/>, where no rule that could take the message can tell in which context it runs.</summary>
    public void WaitsWithoutContextIn(JoinGroup group, int channel, int slot)
    {
        this.group = group;
        Channel = channel;
        Slot = slot;
        if (group.Core.IsHosted | group.Core.TimesCalls)
        {
            NoteWait(group.Core);
        }
    }

    /// <summary>Resumes the caller.</summary>
    internal override void RunQueued() => continuation.Invoke();

    /// <summary>Fails the call. It never throws.</summary>
    internal void Throw(Exception exception)
    {
        try
        {
            failure = ExceptionDispatchInfo.Capture(exception);
        }
        catch (OutOfMemoryException)
        {
            failure = exception;
        }

        Release();
    }

    /// <summary>Lets the caller go on, with whatever result has been set. It never throws.</summary>
    internal void Release()
    {
        // Read first: an awaiting caller may recycle this object as soon as it has its result.
        bool isBlocked = blocks;
        JoinHost? host = Host;
        if (Interlocked.Exchange(ref progress, Progress.Answered) == Progress.Awaited)
        {
            continuation.Schedule(this);
        }
        else if (isBlocked)
        {
            WakeUp();
        }
        else
        {
            host?.Answered();
        }
    }

    /// <summary>Has the blocked caller's thread run a rule.</summary>
    internal void HandOver(Firing rule)
    {
        handedRule = rule;
        WakeUp();
    }

    private protected ValueTaskSourceStatus GetStatus(short token)
    {
        ThrowIfUsed(token);
        return !IsAnswered ? ValueTaskSourceStatus.Pending
            : failure is null ? ValueTaskSourceStatus.Succeeded
            : ExceptionOf(failure) is OperationCanceledException ? ValueTaskSourceStatus.Canceled
            : ValueTaskSourceStatus.Faulted;
    }

    private protected void OnCompleted(Action<object?> action, object? state, short token, ValueTaskSourceOnCompletedFlags flags)
    {
        // Checked before anything is written, so that the first awaiter survives a second.
        ThrowIfUsed(token);
        if (continuation.IsSet)
        {
            throw AwaitedTwice();
        }

        continuation.Set(action, state, flags, Host);

        // Answering races with awaiting. Whoever comes second schedules the continuation.
        if (Interlocked.CompareExchange(ref progress, Progress.Awaited, Progress.Pending) == Progress.Answered)
        {
            continuation.Schedule(this);
        }
    }

    /// <summary>Recycling a waiter that is not done with would hand its message, or its reply, to some other caller.</summary>
    private protected void ThrowUnlessReadable(short token)
    {
        ThrowIfUsed(token);
        if (!IsAnswered)
        {
            throw new InvalidOperationException("The reply has not arrived. Await the ValueTask, or block on AsTask().");
        }

        if (continuation.IsSet)
        {
            throw AwaitedTwice();
        }
    }

    private protected object? TakeFailure()
    {
        object? taken = failure;
        failure = null;
        return taken;
    }

    private protected static void Rethrow(object failure) =>
        (failure as ExceptionDispatchInfo ?? ExceptionDispatchInfo.Capture((Exception)failure)).Throw();

    private protected void PrepareToBlock()
    {
        blocks = true;
        BlocksPoolThread = Thread.CurrentThread.IsThreadPoolThread;
    }

    private protected void BlockUntilAnswered()
    {
        Interrupts interrupts = default;
        while (true)
        {
            if (!wakeUp.IsSet)
            {
                // The rule that will answer may be one that this very thread was going to run later.
                InlineRules.ReleaseWaiting();
                Dispatcher.ReleaseNext();
                Host?.Block(this);
                Sleep(ref interrupts);
            }

            wakeUp.Reset();

            // A wake-up brings either the answer, or the rule that will give it.
            if (handedRule is not { } rule)
            {
                break;
            }

            handedRule = null;
            rule.RunHere();
        }

        interrupts.Repeat();
    }

    private protected void WithdrawOn(CancellationToken cancellationToken)
    {
        if (cancellationToken.CanBeCanceled && group is not null)
        {
            Register(cancellationToken);
        }
    }

    /// <summary>Clears the waiter after its call. Returns whether it may serve another.</summary>
    private protected bool TryReset()
    {
        Version++;
        Context = null;

        // A callback that lost the race with a match may still be at work, and would withdraw the next caller's message.
        if (isRegistered)
        {
            if (!registration.Unregister())
            {
                return false;
            }

            registration = default;
            isRegistered = false;
        }

        group = null;
        Host = null;
        blocks = false;
        BlocksPoolThread = false;
        progress = Progress.Pending;
        return ticket.TryRenew();
    }

    private static Exception ExceptionOf(object failure) => (failure as ExceptionDispatchInfo)?.SourceException ?? (Exception)failure;

    private static InvalidOperationException AwaitedTwice() =>
        new("This ValueTask has been awaited already. To wait for a reply more than once, call AsTask() once and keep the task.");

    private void ThrowIfUsed(short token)
    {
        if (token != Version)
        {
            throw AwaitedTwice();
        }
    }

    private void WakeUp()
    {
        Host?.Unblock(this);
        wakeUp.Set();
    }

    private void Sleep(ref Interrupts interrupts)
    {
        while (!wakeUp.IsSet)
        {
            try
            {
                wakeUp.Wait();
            }
            catch (Exception exception) when (exception is ThreadInterruptedException or OutOfMemoryException)
            {
                // As with cancelling: the call fails only if no rule has its message, or else a value would be lost.
                if (!Withdraw(exception) && exception is ThreadInterruptedException)
                {
                    interrupts.Postpone();
                }
            }
        }
    }

    private void Register(CancellationToken cancellationToken)
    {
        try
        {
            // Set first: a token that is cancelled already runs the callback inside the registration.
            isRegistered = true;
            registration = cancellationToken.UnsafeRegister(static (caller, token) => ((Waiter)caller!).OnCanceled(token), this);
        }
        catch (Exception exception) when (exception is ThreadInterruptedException or OutOfMemoryException)
        {
            Withdraw(exception);
        }
    }

    private void OnCanceled(CancellationToken token)
    {
        Exception reason;
        try
        {
            reason = new OperationCanceledException(token);
            if (UserCode.IsRunning)
            {
                // A guard has cancelled the token, and its thread may hold the very lock that withdrawing needs.
                ThreadPool.UnsafeQueueUserWorkItem(
                    static later => later.Caller.Withdraw(later.Reason),
                    (Caller: this, Reason: reason),
                    preferLocal: false);
                return;
            }
        }
        catch (OutOfMemoryException exception) when (!UserCode.IsRunning)
        {
            // A timer may be cancelling, and has nobody to throw to.
            reason = exception;
        }

        Host?.Before(group!.Core, HostedOperation.Withdraw);
        Withdraw(reason);
    }

    /// <summary>Fails the call, unless a rule has its message. Returns whether it did.</summary>
    private bool Withdraw(Exception reason) => group?.Withdraw(this, reason) == true;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void NoteWait(JoinCore core)
    {
        Host = core.Host;
        WaitingSince = null;
        try
        {
            WaitingSince = core.TimesCalls ? core.CallClock.GetTimestamp() : null;
        }
        catch (Exception)
        {
            // The message is stored already. A clock that fails costs only the health check its figure.
        }
    }
}
