using JoinGen.Testing.Reading;

namespace JoinGen.Testing.Running;

/// <summary>
/// Someone in the narration: the scenario, a spawned task, a queued rule or the clock. It is the synchronization context of its
/// code, which brings every <c>await</c> and every blocking wait back to the explorer.
/// </summary>
internal sealed class Actor : SynchronizationContext
{
    private readonly Run run;
    private readonly string kind;
    private readonly object? detail;
    private int children;

    /// <param name="run">The schedule that it belongs to.</param>
    /// <param name="key">Tells it from the others, and finds it again in a similar schedule.</param>
    /// <param name="kind">The first word of its name in the narration.</param>
    /// <param name="detail">The rest of that name.</param>
    public Actor(Run run, int key, string kind, object? detail = null)
    {
        this.run = run;
        this.kind = kind;
        this.detail = detail;
        Key = key;
        SetWaitNotificationRequired();
    }

    public int Key { get; }

    public string Name => detail is null ? kind : $"{kind} {detail}";

    /// <summary>For the scenario and its spawned tasks, which must all end.</summary>
    public Task? Task { get; set; }

    /// <summary>What its code may do in any of its steps.</summary>
    public Effect Effect { get; set; }

    /// <summary>Whether it has passed a token to a channel, and so may well look at the token when it goes on.</summary>
    public bool UsesTokens { get; set; }

    /// <summary>Whether the calls of its next strands may be <see cref="PostponedCalls">postponed</see>.</summary>
    public bool MayRunAhead { get; set; }

    /// <summary>Whether its one-way calls are an exception to that, since it could tell that they are late.</summary>
    public bool MustSendAtOnce { get; set; }

    public Actor NewChild(string childKind, object? childDetail = null) =>
        new(run, HashCode.Combine(Key, ++children), childKind, childDetail);

    public override void Post(SendOrPostCallback d, object? state) => run.Tasks.Resume(this, () => d(state));

    public override SynchronizationContext CreateCopy() => this;

    public override void OperationStarted() =>
        run.Verdict.Escape("The scenario calls an async void method, whose end nobody can wait for. Make it return a Task.");

    public override int Wait(nint[] waitHandles, bool waitAll, int millisecondsTimeout) =>
        run.Blocked.Wait(timeout => WaitHelper(waitHandles, waitAll, timeout), millisecondsTimeout);
}
