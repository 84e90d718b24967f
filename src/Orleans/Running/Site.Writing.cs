using System.Globalization;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Running;

// Writes the journal, one write at a time. All that changes during a write goes into the next.
internal sealed partial class Site
{
    /// <summary>How long a change that nobody waits for, such as the end of a rule, waits for company.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(20);
    private static readonly Backoff Rewrites = new(TimeSpan.FromMilliseconds(50), TimeSpan.FromSeconds(2));
    private static readonly Task<string?> IsStored = Task.FromResult<string?>(null);

    private readonly WakeUps wakeUps = new(home);
    private TaskScheduler scheduler = TaskScheduler.Default;
    private Batch next = new();
    private Batch? writing;
    private bool isWriterAtWork;
    private bool isLingering;
    private string? storeTrouble;

    /// <summary>Later messages are not in the journal yet. One that comes and goes between two writes never gets there.</summary>
    private long lastRecorded;

    public void OnReminder()
    {
        using (Enter())
        {
            next.HasTicked = next.IsUrgent = journal.IsDirty = true;
        }
    }

    /// <summary>Completes with null once all changes so far are stored, or with the reason as soon as an attempt fails.</summary>
    private Task<string?> WhenStored()
    {
        next.IsUrgent |= journal.IsDirty;
        return stage == Stage.Gone ? Task.FromResult(storeTrouble) : journal.IsDirty ? next.Stored.Task : writing?.Stored.Task ?? IsStored;
    }

    private void StartWhenStored(Transaction transaction)
    {
        next.IsUrgent = true;
        next.Rules.Add(transaction);
    }

    private void ScheduleWrite()
    {
        if (next.IsUrgent && !isWriterAtWork)
        {
            // Behind the requests that are queued already, which so share the write.
            isWriterAtWork = true;
            Task.Factory.StartNew(WriteBatchesAsync, CancellationToken.None, TaskCreationOptions.DenyChildAttach, scheduler);
        }
        else if (journal.IsDirty && !next.IsUrgent && !isLingering)
        {
            isLingering = true;
            _ = LingerAsync(next);
        }
    }

    private async Task LingerAsync(Batch batch)
    {
        await Task.Delay(Linger).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        using (Enter())
        {
            // If it has been written meanwhile, the next lingers in its turn.
            (isLingering, batch.IsUrgent) = (false, true);
        }
    }

    private async Task WriteBatchesAsync()
    {
        while (true)
        {
            Func<Task>? write = TakeBatch(out Batch? written);
            Task<bool>? attempt = write is null ? null : TryAsync(write);

            // Here, outside the lock and with the next write under way, the requests can be answered without being queued.
            written?.Stored.SetResult(null);
            if (attempt is null)
            {
                return;
            }

            for (TimeSpan pause = Rewrites.First; !await attempt && stage != Stage.Gone; pause = Rewrites.After(pause))
            {
                await Task.Delay(pause);
                attempt = stage == Stage.Gone ? attempt : TryAsync(write!);
            }
        }
    }

    /// <summary>Ends the batch that has been written, and begins the next if anyone needs it.</summary>
    private Func<Task>? TakeBatch(out Batch? written)
    {
        using (Enter())
        {
            if ((written = stage == Stage.Gone ? null : writing) is not null)
            {
                storeTrouble = null;
                written.Rules.ForEach(StartUnlessClosing);
            }

            writing = null;
            if (!(isWriterAtWork = next.IsUrgent && stage != Stage.Gone))
            {
                return null;
            }

            RecordNews();
            (writing, next) = (next, new Batch());
            (Commit commit, DateTimeOffset now, bool hasTicked) = (journal.Prepare(shelf.Swept), clock.Now, writing.HasTicked);
            DateTimeOffset? wakeAt = (uncommitted > 0 || hasUndelivered) && !(clock.Due < now + home.ReminderPeriod) ? now + home.ReminderPeriod : clock.Due;
            return () => wakeUps.AroundAsync(() => shelf.WriteAsync(commit), wakeAt, now, hasTicked);
        }
    }

    private void RecordNews()
    {
        while (lastRecorded < lastNumber)
        {
            if (entries.TryGetValue(++lastRecorded, out Entry? entry))
            {
                journal.Set(entry.Key, entry.Record.ToString());
            }
        }

        if (clock.HasTimer)
        {
            journal.Set(TimeKey, string.Create(CultureInfo.InvariantCulture, $"\"{clock.Now.UtcDateTime:O}\""));
        }
    }

    private void StartUnlessClosing(Transaction transaction)
    {
        if (stage == Stage.Open)
        {
            Start(transaction);
        }
    }

    private async Task<bool> TryAsync(Func<Task> write)
    {
        try
        {
            await write();
            return true;
        }
        catch (DisplacedException)
        {
            Dispose();
            home.Leave();
        }
        catch (Exception exception)
        {
            home.Logger.CannotWrite(address, exception);
            using (Enter())
            {
                FailWaitersForStore($"Its store cannot be written: {exception.Message}");
            }
        }

        return false;
    }

    /// <summary>Sends the waiting requests back to their clients, who repeat them. The changes stay, and are written when they can be.</summary>
    private void FailWaitersForStore(string trouble)
    {
        storeTrouble = trouble;
        writing?.Fail(trouble);
        next.Fail(trouble);
    }

    private sealed class Batch
    {
        public TaskCompletionSource<string?> Stored { get; private set; } = new();

        /// <summary>The rules whose matches it stores.</summary>
        public List<Transaction> Rules { get; } = [];

        public bool IsUrgent { get; set; }

        public bool HasTicked { get; set; }

        public void Fail(string trouble)
        {
            ThreadPool.UnsafeQueueUserWorkItem(waiters => waiters.SetResult(trouble), Stored, preferLocal: false);
            Stored = new();
        }
    }
}
