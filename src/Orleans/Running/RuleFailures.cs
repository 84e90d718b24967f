using JoinGen.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Decides whether a rule that has thrown commits, runs again, or has its messages set aside.</summary>
internal sealed class RuleFailures(DurablePartition partition)
{
    private static readonly Backoff Retries = new(TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(1));

    /// <summary>0 if the class sets no limit.</summary>
    private int MaxAttempts => partition.Class.Settings.MaxAttempts;

    /// <summary>Takes up the count of failures that an earlier activation has stored.</summary>
    public static void Recall(Transaction transaction)
    {
        foreach (Entry entry in transaction.Taken)
        {
            if (entry.Failures is { } earlier && transaction.Callers.Count == 0)
            {
                transaction.Failures = earlier.Attempts;
                transaction.Problem = earlier.Problem;
            }
        }
    }

    /// <summary>Ends a rule as it would end in memory, if anybody can hear of its failure. Otherwise it returns false.</summary>
    public bool TryEnd(Transaction transaction, Exception exception)
    {
        transaction.Failure = exception;
        if (partition.Stage > Stage.Open || !IsHeard(transaction, exception))
        {
            return false;
        }

        PutBackState(transaction);
        transaction.Firing!.End(transaction.Callers.Count > 0 ? exception : null);
        return true;
    }

    /// <summary>Takes back what a failed attempt has sent, and waits. Returns false if there is to be no other attempt.</summary>
    public async Task<bool> PauseAsync(Transaction transaction)
    {
        TimeSpan length = Retries.After(failures: ++transaction.Failures);
        Task pause;
        using (partition.Enter())
        {
            if (partition.Stage > Stage.Open || !NoteFailure(transaction))
            {
                return false;
            }

            pause = transaction.BeginPause().WaitAsync(length, partition.Clock.Source, partition.Core.ClosingToken);
            partition.Grain.Logger.WillRunAgain(transaction.Rule!.Name, partition.Address, length, transaction.Failure!);
        }

        await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        // Not inside whatever has ended the pause, cancelled the token, or moved a fake clock.
        await Task.Yield();
        using (partition.Enter())
        {
            transaction.EndPause();

            // During the pause, the partition may have stopped, or an operator may have discarded a message.
            return partition.Stage == Stage.Open && transaction.IsOpen;
        }
    }

    /// <summary>Ends a rule that waits to run again. One of its messages is removed, and the others are pending again.</summary>
    public void Abandon(Transaction transaction, Entry discarded)
    {
        transaction.Borrowed?.Remove(discarded);
        GiveUp(transaction, transaction.Taken.Where(entry => entry != discarded));
        transaction.EndPause();
    }

    /// <summary>Returns whether it has heard.</summary>
    public bool TellOnError(RuleFailure failure)
    {
        try
        {
            Action<RuleFailure>? onError = partition.Core.Options?.OnError;
            onError?.Invoke(failure);
            return onError is not null;
        }
        catch (Exception exception)
        {
            partition.Grain.Logger.CallbackThrew(partition.Address, exception);
            return false;
        }
    }

    private bool IsHeard(Transaction transaction, Exception exception)
    {
        if (transaction.Callers.Count > 0)
        {
            return true;
        }

        RuleMetrics.Failed(transaction.Rule!);

        // With its state put back, a rule that takes nothing else would fire again at once.
        PendingMessage[] taken = transaction.Firing!.Messages;
        return TellOnError(new RuleFailure(transaction.Rule!, exception, taken))
            && MaxAttempts == 0
            && !transaction.Firing.WouldFireAgainOn(taken);
    }

    /// <summary>Returns whether the rule is to run again.</summary>
    private bool NoteFailure(Transaction transaction)
    {
        transaction.TakeBackSends();
        transaction.Problem = RemoteErrors.Shorten($"{transaction.Failure!.GetType().Name}: {transaction.Failure.Message}");
        if (MaxAttempts == 0)
        {
            return true;
        }

        partition.Writer.Hurry();
        if (transaction.Failures < MaxAttempts || transaction.Firing!.WouldFireAgainOn(transaction.Firing.Messages))
        {
            // The count is stored, so that a crash does not start it again.
            Record(transaction.UsedUp.FirstOrDefault() ?? transaction.Taken[0], transaction, isSetAside: false);
            return true;
        }

        partition.Grain.Logger.SetAside(transaction.Rule!.Name, partition.Address, transaction.Failures, transaction.Failure);
        foreach (Entry entry in transaction.UsedUp.ToArray())
        {
            entry.TakenBy = null;
            entry.Problem = transaction.Problem;
            Record(entry, transaction, isSetAside: true);
        }

        transaction.Taken.RemoveAll(entry => entry.TakenBy is null);
        GiveUp(transaction, transaction.Taken);
        return false;
    }

    private void Record(Entry entry, Transaction transaction, bool isSetAside)
    {
        entry.Failures = new FailureRecord(transaction.Failures, transaction.Problem!, isSetAside);
        partition.Journal.Set(entry.FailuresKey, entry.Failures.ToString());
    }

    /// <summary>Commits nothing but the return of some messages. The borrowed ones return with any commit.</summary>
    private void GiveUp(Transaction transaction, IEnumerable<Entry> returning)
    {
        transaction.TakeBackSends();
        foreach (Entry entry in returning.Except(transaction.Borrowed ?? []))
        {
            transaction.SendAgain(entry);
        }

        transaction.Firing!.End(null);
        partition.Rules.Commit(transaction);
    }

    /// <summary>What the rule has sent to the keys that it borrowed is dropped, so that a transfer happens whole or not at all.</summary>
    private void PutBackState(Transaction transaction)
    {
        using (partition.Enter())
        {
            transaction.Outgoing = null;
            bool IsKept(Send send) =>
                send.Entry.State is { } state && transaction.Borrowed?.Exists(borrowed => borrowed.State == state) == true;
            foreach (Send kept in transaction.Sends.FindAll(IsKept))
            {
                transaction.Sends.Remove(kept);
                partition.Messages.TakeBack(kept, transaction);
                partition.Core.TellOfDrop(kept.Message);
            }

            foreach (Entry state in transaction.Taken.Where(taken => partition.Messages.HolderOf(taken) == taken))
            {
                transaction.SendAgain(state);
            }
        }
    }
}
