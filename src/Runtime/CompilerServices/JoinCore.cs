using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using JoinGen.Inspection;

namespace JoinGen.CompilerServices;

/// <summary>
/// The run-time side of one join class in one object, made on its first call. A class that derives from another join
/// class has a core of its own, and the two share one <see cref="Lifetime"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[DebuggerTypeProxy(typeof(DebuggerView))]
public abstract partial class JoinCore
{
    private readonly JoinCore? inherited;
    private readonly JoinHost? host;
    private volatile JoinStatus status;
    private long ruleCounts;
    private JoinOptions? options;
    private Lifetime? lifetime;
    private bool isInGauge;

    /// <summary>Makes an open core, or one as stopped as that of the base class.</summary>
    /// <param name="inherited">The core of the base class, if that is a join class.</param>
    /// <param name="isShared">Whether this is the core of the static channels, which outlives any host.</param>
    protected JoinCore(JoinCore? inherited, bool isShared)
    {
        this.inherited = inherited;
        JoinHost? offered = inherited is null ? JoinHost.Current : inherited.host;
        host = !isShared && offered?.Adopt(this) == true ? offered : null;
        inherited?.Lifetime.Add(this);
        WorkQueue.Prepare();
    }

    /// <summary>The class's channels and rules.</summary>
    public abstract RuleTable Table { get; }

    /// <summary>Whether rules still fire.</summary>
    public bool IsOpen => status == JoinStatus.Open;

    /// <summary>Whether something else, such as the explorer, decides when the object's calls and rules run.</summary>
    public bool IsHosted => host is not null;

    /// <summary>Whether a host or a listener must hear of each rule that starts.</summary>
    public bool IsObserved
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => RuleMetrics.CountsFirings | NeedsFirings;
    }

    /// <summary>Whether each rule needs a <see cref="Firing"/>, because a host runs it or someone traces it.</summary>
    public bool NeedsFirings
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsHosted | Tracing.IsOn;
    }

    /// <summary>Whether the object has a <see cref="JoinOptions.Scheduler"/>.</summary>
    public bool HasScheduler => Options?.Scheduler is not null;

    /// <summary>Whether the object is draining, so that partial batches do not wait.</summary>
    public bool IsDraining => Root.lifetime is { IsDraining: true };

    /// <summary>The token that rules may take. It is cancelled when the object closes.</summary>
    public CancellationToken ClosingToken => Lifetime.ClosingToken;

    internal JoinStatus Status
    {
        get => status;
        set => status = value;
    }

    internal JoinOptions? Options => options;

    internal JoinHost? Host => host;

    /// <summary>The clock by which a caller that has to wait notes its time, if <see cref="TimesCalls"/>.</summary>
    internal TimeProvider CallClock => Options?.TimeProvider ?? TimeProvider.System;

    /// <summary>All the cores of the object, base class first.</summary>
    internal JoinCore[] CoresOfObject => Root.lifetime?.Cores ?? [Root];

    /// <summary>Whether a health check wants to know how long callers have waited.</summary>
    internal bool TimesCalls { get; set; }

    internal JoinCore Root
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            JoinCore root = this;
            while (root.inherited is { } parent)
            {
                root = parent;
            }

            return root;
        }
    }

    /// <summary>This core, then those of the base classes.</summary>
    internal IEnumerable<JoinCore> Lineage => inherited is null ? [this] : inherited.Lineage.Prepend(this);

    internal Lifetime Lifetime => Root.lifetime ?? Publish(ref Root.lifetime, new Lifetime(Root));

    /// <summary>The counts of <see cref="RunningRules"/>.</summary>
    internal long RuleCounts => Volatile.Read(ref Root.ruleCounts);

    /// <summary>The one-way messages of the rules that closing has stopped.</summary>
    internal PendingMessage[] GivenBack => Root.lifetime?.GivenBack ?? [];

    /// <summary>The matcher whose rules name open channels, if the class has one.</summary>
    protected virtual AttachedGroup? Attachable => null;

    /// <summary>Sets a field that threads race to fill, and returns the winner's value.</summary>
    public static T Publish<T>(ref T? field, T value)
        where T : class => Interlocked.CompareExchange(ref field, value, null) ?? value;

    /// <summary>
    /// Reads the options at the start of a call, where no lock is held, until they are there: a constructor may call before it sets them.
    /// </summary>
    public JoinOptions? LoadOptions() => options ??= ReadOptions() ?? inherited?.LoadOptions();

    /// <summary>Tells of a message that has been dropped. No lock may be held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drop<TMessage>(in TMessage message)
        where TMessage : struct, IMessage
    {
        if (RuleMetrics.CountsDrops | IsHosted || Options?.OnDropped is not null)
        {
            TellOfDrop(message);
        }
    }

    /// <summary>Tells the meter of a rule that runs without a <see cref="Firing"/>. No lock may be held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountFiring(int rule)
    {
        if (RuleMetrics.CountsFirings)
        {
            RuleMetrics.Fired(Table.Rules[rule]);
        }
    }

    /// <summary>Counts a rule that generated code is about to call itself, so that a drain waits for it.</summary>
    public void EnterRule() => RuleStarting(RunningRules.InCall);

    /// <summary>Counts such a rule of a channel that takes no lock, unless the object is not open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnterRule()
    {
        // Counted before the status is read: either a drain waits for this rule, or we see that it has closed the object.
        EnterRule();
        if (IsOpen)
        {
            return true;
        }

        LeaveRule();
        return false;
    }

    /// <summary>Ends what <see cref="EnterRule"/> began.</summary>
    public void LeaveRule() => RuleEnded(RunningRules.InCall);

    /// <summary>The exception for a call on an object that is not open.</summary>
    public Exception Refusal() => Lifetime.Refusal();

    /// <summary>The exception for a replying call that fits no atom.</summary>
    public Exception Unmatched(IMessage call)
    {
        Exception exception = IsOpen ? new UnmatchedCallException(new PendingMessage(Table, call)) : Refusal();
        UserCode.ReportFailures();
        return exception;
    }

    /// <summary>Refuses a call that a guard, a getter or <c>Equals</c> makes on the object being matched.</summary>
    public void ThrowIfMatching()
    {
        if (UserCode.IsRunningFor(this))
        {
            throw new InvalidOperationException(
                $"{Table.ClassName} was called by code that runs while its patterns are matched. "
                + "Guards, getters, Deconstruct and Equals must not call its channels.");
        }
    }

    /// <summary>Refuses a blocking call made on the scheduler that would have to run its rule.</summary>
    public void ThrowIfOnScheduler(string channel)
    {
        if (Options?.Scheduler is { } scheduler && Schedulers.IsCurrent(scheduler))
        {
            throw new InvalidOperationException(
                $"{Table.ClassName}.{channel} blocks, and was called on the scheduler that runs its rules, which would deadlock. "
                + "Make it return a ValueTask and await it.");
        }
    }

    /// <summary>The matchers made so far by the whole object, always in the same order.</summary>
    internal JoinGroup[] AllMatchers() => [.. CoresOfObject.SelectMany(core => core.GetGroups()).OfType<JoinGroup>()];

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal void TellOfDrop<TMessage>(TMessage message)
        where TMessage : IMessage
    {
        RuleMetrics.Dropped(Table, message.Channel);
        host?.Dropped(message);
        if (Options?.OnDropped is { } onDropped)
        {
            Failures.TellOnDropped(this, onDropped, new PendingMessage(Table, message));
        }
    }

    /// <summary>Two matchers may both find the flag unset, and adding twice does no harm.</summary>
    internal void ListForGauge()
    {
        if (!isInGauge)
        {
            PendingGauge.Add(this);
            isInGauge = true;
        }
    }

    internal AttachedGroup? GetAttachedGroup() => Attachable;

    internal void RuleStarting(RunningRules way) => Interlocked.Add(ref Root.ruleCounts, (long)way);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void RuleEnded(RunningRules way, int rules = 1)
    {
        JoinCore root = Root;
        long counts = Interlocked.Add(ref root.ruleCounts, -(long)way * rules);

        // Whoever waits makes the lifetime first and reads the counts afterwards, so one of us sees the other.
        if (CompilerServices.RuleCounts.WasLast(way, counts) | IsHosted)
        {
            Volatile.Read(ref root.lifetime)?.Signal();
        }
    }

    /// <summary>The class's matchers, with null for each that no call has reached.</summary>
    protected abstract JoinGroup?[] GetGroups();

    /// <summary>Reads the class's <see cref="JoinOptions"/> member.</summary>
    protected virtual JoinOptions? ReadOptions() => null;
}
