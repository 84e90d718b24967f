using JoinGen.Orleans.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Storage;

namespace JoinGen.Orleans.Running;

/// <summary>What a partition needs of its grain and its silo. The asynchronous members are called on the grain's scheduler.</summary>
internal interface IGrainServices
{
    ILogger Logger { get; }

    IGrainFactory Grains { get; }

    IGrainStorage Storage { get; }

    IReminders Reminders { get; }

    IServiceProvider Services { get; }

    /// <summary>Times the pauses of the machinery. Deadlines go by the object's own clock, if it has one.</summary>
    TimeProvider Time { get; }

    HostedClass? FindClass(string name);

    /// <summary>Makes a name that no other writer or reminder has.</summary>
    string NewName();

    /// <summary>Runs some work outside the grain's scheduler, and in no caller's context.</summary>
    void RunOnPool<TState>(Action<TState> work, TState state);

    /// <summary>
    /// Moves the grain to another silo that has the class, and can read the channel if one is given. Returns false if none is up.
    /// </summary>
    bool TryMoveTo(string className, string? channel);

    /// <summary>Deactivates the grain.</summary>
    void Leave();
}

/// <summary>The reminders of one grain.</summary>
internal interface IReminders
{
    TimeSpan Period { get; }

    /// <summary>Has the grain woken at that time, and once a period from then on.</summary>
    Task<Reminder> AddAsync(string name, TimeSpan dueTime);

    Task<IReadOnlyList<Reminder>> ListAsync();
}

internal sealed record Reminder(string Name, Func<Task> RemoveAsync);
