namespace JoinGen.CompilerServices;

/// <summary>
/// Takes over the scheduling of the join objects that are first called in its flow of execution. Matching stays the
/// object's own. An object without a host pays one branch, at the start of a call. Further on, the test for a host
/// is joined by <c>|</c> or <c>&amp;</c> to a branch that is there anyway.
/// </summary>
internal abstract class JoinHost
{
    // Null until some host exists, so that making an object does not look at the execution context.
    private static AsyncLocal<JoinHost?>? ambient;

    public static JoinHost? Current
    {
        get => ambient?.Value;
        set => LazyInitializer.EnsureInitialized(ref ambient, () => new AsyncLocal<JoinHost?>()).Value = value;
    }

    /// <summary>Whether even the rules that would run inside a call go to <see cref="Queue"/>.</summary>
    public virtual bool RunsEveryRule => false;

    /// <summary>
    /// Whether more messages of one step are to come. The host then calls <see cref="AgendaGroup.Settle"/> when all are there.
    /// </summary>
    public virtual bool DefersMatching => false;

    /// <summary>Whether the calling code may go on, and leave its call to <see cref="Postpone"/>.</summary>
    public virtual bool PostponesCall(bool isAwaited) => false;

    /// <summary>Makes a call later, and then lets the code that awaits it go on.</summary>
    public virtual void Postpone(Action call, Action? continuation) => throw new NotSupportedException();

    /// <summary>Returns whether it hosts a new object.</summary>
    public abstract bool Adopt(JoinCore core);

    /// <summary>Returns true if it has reported a failure itself, in place of <see cref="JoinOptions.OnError"/>.</summary>
    public virtual bool Reports(RuleFailure failure) => false;

    /// <summary>Comes first in every call of a channel.</summary>
    public abstract void BeforeCall(JoinCore core, IMessage message, bool isPutBack, CancellationToken cancellationToken);

    /// <summary>Comes before any other operation that reads or changes the pending messages.</summary>
    public abstract void Before(JoinCore core, HostedOperation operation);

    /// <summary>The code that is running changes the object, in a way that has no <see cref="Before"/> of its own.</summary>
    public virtual void Touch(JoinCore core)
    {
    }

    /// <summary>Comes before an operation that the token may cut short.</summary>
    public virtual void Watch(CancellationToken token)
    {
    }

    public virtual void Dropped(IMessage message)
    {
    }

    public abstract void Queue(Firing firing);

    public virtual void RuleStarting(Firing firing)
    {
    }

    /// <summary>Returns what to call, on the answering thread, in place of a waiting caller's continuation.</summary>
    public abstract Action<object?> WrapContinuation(Action<object?> continuation, bool usesContext, bool flowsExecutionContext);

    /// <summary>
    /// The code that is running has answered a caller who does not await yet, and so could look whether the reply is there.
    /// </summary>
    public virtual void Answered()
    {
    }

    /// <summary>Returns once <see cref="Unblock"/> has been called for the caller.</summary>
    public virtual void Block(Waiter caller)
    {
    }

    public virtual void Unblock(Waiter caller)
    {
    }

    /// <summary>The services of a firing, where the object's options have none.</summary>
    public virtual IServiceProvider? CreateScope() => null;

    public abstract TimeProvider ClockFor(JoinCore core);
}

internal enum HostedOperation
{
    Withdraw,
    Inspect,
    WhenIdle,
    Close,
    FinishClosing,
    Attach,
    Detach,
    Drain,
    EndHold,
}
