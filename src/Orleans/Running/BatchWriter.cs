using System.Diagnostics;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Running;

/// <summary>Writes a partition's journal, one write at a time. All that changes during a write goes into the next.</summary>
internal sealed class BatchWriter(DurablePartition partition, JournalStore store)
{
    /// <summary>How long a change that nobody waits for, such as the end of a rule, waits for company.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(20);
    private static readonly Backoff Rewrites = new(TimeSpan.FromMilliseconds(50), TimeSpan.FromSeconds(2));
    private static readonly Task<string?> IsStored = Task.FromResult<string?>(null);

    private readonly WakeUps wakeUps = new(partition.Grain, hadPredecessor: store.Exists);

    /// <summary>The grain's, on which the partition is made.</summary>
    private readonly TaskScheduler scheduler = TaskScheduler.Current;

    /// <summary>Gathers the changes that are made while <see cref="writing"/> is under way.</summary>
    private Batch next = new();
    private Batch? writing;

    /// <summary>Whether the loop of writes runs. It is cleared in the turn that finds nothing urgent, so no batch is missed.</summary>
    private bool isAtWork;
    private bool isLingering;

    /// <summary>Why the last attempt failed, until one succeeds.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Completes when no write is under way. Once the partition is gone, none follows.</summary>
    public Task Idle { get; private set; } = Task.CompletedTask;

    private bool IsGone => partition.Stage == Stage.Gone;

    /// <summary>Completes with null once all changes so far are stored, or with the reason as soon as an attempt fails.</summary>
    public Task<string?> WhenStored()
    {
        partition.AssertInTurn();
        if (IsGone)
        {
            return Task.FromResult(Trouble);
        }

        if (partition.Journal.IsDirty)
        {
            next.IsUrgent = true;
            return next.Stored.Task;
        }

        // Nothing is new, but what the caller has seen may be in the write that is under way.
        return writing?.Stored.Task ?? IsStored;
    }

    /// <summary>Has the changes so far written without waiting for company.</summary>
    public void Hurry() => next.IsUrgent = true;

    public void StartWhenStored(Transaction transaction)
    {
        partition.AssertInTurn();
        next.IsUrgent = true;
        next.Rules.Add(transaction);
    }

    /// <summary>A reminder is replaced or removed only around a write.</summary>
    public void NoteTick()
    {
        partition.Journal.IsDirty = true;
        next.IsUrgent = true;
        next.HasTicked = true;
    }

    /// <summary>Comes at the end of each turn.</summary>
    public void Schedule()
    {
        partition.AssertInTurn();
        Debug.Assert(writing is null || isAtWork, "A batch is being written only while the loop runs.");
        if (next.IsUrgent && !isAtWork)
        {
            // Behind the requests that are queued already, which so share the write.
            isAtWork = true;
            Idle = RunInGrain(WriteBatchesAsync);
        }
        else if (partition.Journal.IsDirty && !next.IsUrgent && !isLingering)
        {
            isLingering = true;
            _ = LingerAsync(next);
        }
    }

    public Task RunInGrain(Func<Task> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.DenyChildAttach, scheduler).Unwrap();

    /// <summary>
    /// Sends the waiting requests back to their clients, who repeat them. The changes stay, and are written when they can be.
    /// </summary>
    public void FailWaiters(string trouble)
    {
        partition.AssertInTurn();
        Trouble = trouble;
        writing?.Fail(trouble, partition.Grain);
        next.Fail(trouble, partition.Grain);
    }

    private async Task LingerAsync(Batch batch)
    {
        await Task.Delay(Linger, partition.Grain.Time).ConfigureAwait(
            ConfigureAwaitOptions.ForceYielding | ConfigureAwaitOptions.ContinueOnCapturedContext);
        using (partition.Enter())
        {
            // If it has been written meanwhile, the next lingers in its turn.
            isLingering = false;
            batch.IsUrgent = true;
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

            // The same commit is written until it lands, since the journal counts it as stored already.
            for (int failures = 1; !await attempt && !IsGone; failures++)
            {
                await Task.Delay(Rewrites.After(failures), partition.Grain.Time);
                if (!IsGone)
                {
                    attempt = TryAsync(write!);
                }
            }
        }
    }

    /// <summary>Ends the batch that has been written, and begins the next if anyone needs it.</summary>
    private Func<Task>? TakeBatch(out Batch? written)
    {
        using (partition.Enter())
        {
            written = IsGone ? null : writing;
            writing = null;
            if (written is not null)
            {
                OnWritten(written);
            }

            isAtWork = next.IsUrgent && !IsGone;
            if (!isAtWork)
            {
                return null;
            }

            writing = next;
            writing.LastOutgoing = partition.Outbox.LastNumber;
            next = new Batch();
            Commit commit = Prepare();
            return wakeUps.Around(() => store.WriteAsync(commit), partition.WakeAt, partition.Clock.Now, writing.HasTicked);
        }
    }

    private void OnWritten(Batch batch)
    {
        Trouble = null;
        if (partition.Stage == Stage.Open)
        {
            // Only now may a rule or a call act outside, since no crash can undo its match any more.
            batch.Rules.ForEach(partition.Rules.Start);
            partition.Outbox.NoteStored(batch.LastOutgoing);
        }
    }

    private Commit Prepare()
    {
        partition.AssertInTurn();
        Debug.Assert(!partition.Messages.IsInStep, "A write never has half of a commit.");
        partition.Messages.RecordNews();
        if (partition.Clock.HasTimer)
        {
            partition.Journal.Set(TimeRecord.Key, TimeRecord.Print(partition.Clock.Now));
        }

        return partition.Journal.Prepare();
    }

    /// <summary>Returns false if the write has failed. It may have landed all the same.</summary>
    private async Task<bool> TryAsync(Func<Task> write)
    {
        try
        {
            await write();
            return true;
        }
        catch (DisplacedException)
        {
            // Another activation has written, so all that this one knows is out of date.
            partition.Leave();
        }
        catch (Exception exception)
        {
            partition.Grain.Logger.CannotWrite(partition.Address, exception);
            using (partition.Enter())
            {
                FailWaiters($"Its store cannot be written: {exception.Message}");
            }
        }

        return false;
    }

    private sealed class Batch
    {
        public TaskCompletionSource<string?> Stored { get; private set; } = new();

        /// <summary>The rules whose matches it stores.</summary>
        public List<Transaction> Rules { get; } = [];

        /// <summary>The number of the last call in the outbox that it stores.</summary>
        public long LastOutgoing { get; set; }

        public bool IsUrgent { get; set; }

        public bool HasTicked { get; set; }

        public void Fail(string trouble, IGrainServices grain)
        {
            // Not here, where the requests would go on inside the turn. Those that come later wait for the next attempt.
            grain.RunOnPool(waiters => waiters.SetResult(trouble), Stored);
            Stored = new();
        }
    }
}
