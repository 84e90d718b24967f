using Microsoft.Extensions.Logging;

namespace JoinGen.Orleans.Running;

/// <summary>What a <see cref="Site"/> needs of its grain. The asynchronous members are called on the grain's scheduler.</summary>
internal interface IHome
{
    ILogger Logger { get; }

    TimeSpan ReminderPeriod { get; }

    /// <summary>Has the grain woken at that time, and once a period from then on.</summary>
    Task RemindAsync(TimeSpan dueTime);

    /// <summary>Returns what removes the reminder, unless it has been set again by then.</summary>
    Task<Func<Task>> FindReminderAsync();

    /// <summary>Has the object's first partition store this number of partitions. It throws if another is stored.</summary>
    Task ClaimLayoutAsync(int partitions);

    /// <summary>Deactivates the grain.</summary>
    void Leave();
}
