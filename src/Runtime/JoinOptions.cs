namespace JoinGen;

/// <summary>Settings for a join object. A class uses its one field, property or primary constructor parameter of this type.</summary>
public sealed class JoinOptions
{
    /// <summary>The clock behind <c>after</c>. The default is <see cref="TimeProvider.System"/>.</summary>
    public TimeProvider? TimeProvider { get; init; }

    /// <summary>
    /// Where every rule runs, <see cref="WhenAttribute.Inline"/> or not. The default is the waiting caller's thread or the thread pool.
    /// </summary>
    public TaskScheduler? Scheduler { get; init; }

    /// <summary>
    /// Hears of every failure, on any thread and outside every lock. Without it, a failure that no caller hears of faults the object.
    /// </summary>
    public Action<RuleFailure>? OnError { get; init; }

    /// <summary>
    /// Gets each message that is dropped, outside every lock and before the call that dropped it returns.
    /// An exception from it is a failure like a rule's.
    /// </summary>
    public Action<PendingMessage>? OnDropped { get; init; }

    /// <summary>
    /// Makes the services of one firing, for the parameters that are marked <see cref="FromScopeAttribute"/>. What it returns is
    /// disposed when the rule ends, if it is disposable.
    /// </summary>
    public Func<IServiceProvider>? CreateScope { get; init; }
}
