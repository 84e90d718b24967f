using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Running;

/// <summary>
/// Keeps a reminder for as long as the store holds something that needs the grain awake. Any activation can overwrite or remove a
/// reminder, however stale it is. So each gets a name of its own and is never changed, and one is removed only if it was listed
/// before a write that succeeded: whoever set it has been displaced by then, and whoever comes later sets its own.
/// </summary>
internal sealed class WakeUps(IGrainServices grain, bool hadPredecessor)
{
    private (Reminder Reminder, DateTimeOffset FirstTick)? own;

    /// <summary>Returns what stores a commit, with its reminder. That may be called until it succeeds.</summary>
    /// <param name="write">Stores the commit.</param>
    /// <param name="wakeAt">When it needs the grain to be awake, if ever.</param>
    /// <param name="now">The time by the same clock.</param>
    /// <param name="hasTicked">
    /// Whether a reminder has ticked since the last write. Only then is ours worth replacing with a later one.
    /// </param>
    public Func<Task> Around(Func<Task> write, DateTimeOffset? wakeAt, DateTimeOffset now, bool hasTicked)
    {
        bool isTooLate = wakeAt is not null && !(own?.FirstTick <= wakeAt);
        if (!isTooLate && !hasTicked)
        {
            return write;
        }

        bool isTooEarly = wakeAt > now + grain.Reminders.Period && wakeAt != own?.FirstTick;
        bool keepsOwn = wakeAt is not null && !isTooLate && !isTooEarly;
        bool looksForOthers = hasTicked || (own is null && hadPredecessor);
        IReadOnlyList<Reminder>? older = null;
        return async () =>
        {
            // Once only: a list that is made after an attempt has landed may have the reminder of our successor.
            older ??= await ReplaceAsync(wakeAt, now, keepsOwn, looksForOthers);

            // The new reminder is there before the write, and the old ones go after it. So a crash at any point leaves one.
            await write();
            _ = RemoveQuietlyAsync(older);
        };
    }

    /// <summary>
    /// Removes the reminders of a grain that has nothing stored. An empty head displaces whoever was about to store something.
    /// </summary>
    public static async Task RemoveStraysAsync(IGrainServices grain, JournalStore store)
    {
        if (await grain.Reminders.ListAsync() is [_, ..] strays)
        {
            await store.EmptyAsync();
            await RemoveQuietlyAsync(strays);
        }
    }

    private static async Task RemoveQuietlyAsync(IEnumerable<Reminder> reminders)
    {
        try
        {
            await Task.WhenAll(reminders.Select(reminder => reminder.RemoveAsync()));
        }
        catch (Exception)
        {
            // One that stays will tick, and be removed then.
        }
    }

    private Task<Reminder> AddAsync(TimeSpan dueTime) =>
        grain.Reminders.AddAsync($"wake-{grain.NewName()}", dueTime > TimeSpan.Zero ? dueTime : TimeSpan.Zero);

    /// <summary>Sets the reminder that is needed, and returns those that are not.</summary>
    private async Task<IReadOnlyList<Reminder>> ReplaceAsync(DateTimeOffset? wakeAt, DateTimeOffset now, bool keepsOwn, bool looksForOthers)
    {
        IReadOnlyList<Reminder> known = looksForOthers ? await grain.Reminders.ListAsync() : own is { } last ? [last.Reminder] : [];
        if (!keepsOwn)
        {
            own = wakeAt is { } time ? (await AddAsync(time - now), time) : null;
        }

        return [.. known.Where(reminder => reminder.Name != own?.Reminder.Name)];
    }
}
