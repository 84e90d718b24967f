namespace JoinGen.Hosting;

/// <summary>How the host runs one join class. These are named options, whose name is the full name of the class.</summary>
public sealed class HostedJoinOptions
{
    /// <summary>The clock behind <c>after</c>. The default is the container's, or else the system's.</summary>
    public TimeProvider? TimeProvider { get; set; }

    /// <inheritdoc cref="JoinOptions.Scheduler"/>
    public TaskScheduler? Scheduler { get; set; }

    /// <summary>Hears of each failure, after it has been logged.</summary>
    public Action<RuleFailure>? OnError { get; set; }

    /// <inheritdoc cref="JoinOptions.OnDropped"/>
    public Action<PendingMessage>? OnDropped { get; set; }

    /// <summary>
    /// Gets the messages that are left when the host stops, states included, and the services of a new
    /// scope. It is not called if there are none.
    /// </summary>
    public Func<IReadOnlyList<PendingMessage>, IServiceProvider, Task>? OnLeft { get; set; }

    /// <summary>Whether the log may show the arguments of messages. They are often personal, so the default is not to.</summary>
    public bool LogsArguments { get; set; }

    /// <summary>Whether a fault stops the host. By default it does if that of a <c>BackgroundService</c> would.</summary>
    public bool? StopsHostOnFault { get; set; }

    /// <summary>
    /// With more messages than this pending in one channel, the health check reports a backlog.
    /// States, and what is only borrowed or read, do not count.
    /// </summary>
    public long? MaxPending { get; set; }

    /// <summary>Once a caller has waited longer than this for a match or for room, the health check reports it.</summary>
    public TimeSpan? MaxWait { get; set; }
}
