namespace JoinGen.CompilerServices;

public abstract partial class AgendaGroup
{
    /// <summary>Code from 0.1.0 cannot hurry some timeouts and not others. It can still drain its batches if it has no others.</summary>
    private bool IsHurriedWhole => Core.IsDraining && Core.Table.TimesOnlyBatches;

    /// <summary>When a message that arrives now will have waited for <paramref name="delay"/>.</summary>
    protected long DeadlineAfter(TimeSpan delay, ref long now, string name)
    {
        if (CheckDelay(delay, name) == Timeout.InfiniteTimeSpan)
        {
            return Alarm.Never;
        }

        if (delay == TimeSpan.Zero || IsHurriedWhole)
        {
            return Deadlines.Passed;
        }

        // One reading for the whole call, so that equal delays end at the same instant.
        now = now == Deadlines.Passed ? ReadAlarm() : now;
        return timer.Alarm!.After(now, delay);
    }

    private void HurryWhole()
    {
        if (IsHurriedWhole)
        {
            Expire(Alarm.Never - 1);
        }
    }
}
