namespace JoinGen.Orleans.Running;

/// <summary>
/// Keeps a reminder for as long as the store holds a deadline or an unfinished rule. It is brought forward before the write
/// that needs it, and put off or removed only after a write, which proves that this activation is still the grain.
/// </summary>
internal sealed class WakeUps(IHome home)
{
    private DateTimeOffset? firstTick;

    /// <param name="write">Stores the state.</param>
    /// <param name="wakeAt">When that state needs the grain to be awake, if ever.</param>
    /// <param name="now">The time by the same clock.</param>
    /// <param name="hasTicked">Whether the reminder has ticked since the last write. Only then is it worth changing for a later time.</param>
    public async Task AroundAsync(Func<Task> write, DateTimeOffset? wakeAt, DateTimeOffset now, bool hasTicked)
    {
        if (wakeAt is { } needed && !(firstTick <= needed))
        {
            await SetAsync(needed, now);
        }

        Func<Task>? remove = hasTicked && wakeAt is null ? await home.FindReminderAsync() : null;
        await write();
        if (remove is not null)
        {
            firstTick = null;
            await remove();
        }
        else if (hasTicked && wakeAt > now + home.ReminderPeriod && wakeAt != firstTick)
        {
            await SetAsync(wakeAt.Value, now);
        }
    }

    private async Task SetAsync(DateTimeOffset time, DateTimeOffset now)
    {
        firstTick = null;
        await home.RemindAsync(time > now ? time - now : TimeSpan.Zero);
        firstTick = time;
    }
}
