namespace JoinGen.CompilerServices;

/// <summary>What an event leaves to do once its lock is released. Gathering it allocates nothing.</summary>
internal struct DeferredWork
{
    private Alarm? firstAlarm;
    private JoinCore? broken;
    private Exception? breakdown;

    public void Update(Alarm alarm)
    {
        // If another event has listed it, that event's update is still to come, and will see this one's deadline too.
        if (Interlocked.Exchange(ref alarm.IsListed, 1) == 0)
        {
            alarm.NextListed = firstAlarm;
            firstAlarm = alarm;
        }
    }

    public void Fault(JoinCore core, Exception exception)
    {
        broken = core;
        breakdown = exception;
    }

    public readonly void Run()
    {
        for (Alarm? alarm = firstAlarm, next; alarm is not null; alarm = next)
        {
            next = alarm.NextListed;
            alarm.NextListed = null;

            // Unlisted before the update, so that an event which finds it listed can count on an update still to come.
            Interlocked.Exchange(ref alarm.IsListed, 0);
            alarm.Update();
        }

        if (broken is not null)
        {
            Failures.FaultMatching(broken, breakdown!);
        }
    }
}
