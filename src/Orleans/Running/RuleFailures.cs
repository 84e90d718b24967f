using JoinGen.CompilerServices;

namespace JoinGen.Orleans.Running;

/// <summary>Decides whether a rule that has thrown commits or runs again.</summary>
internal sealed class RuleFailures(DurablePartition partition)
{
    private static readonly Backoff Retries = new(TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(1));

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

    /// <summary>Takes back what a failed attempt has sent, and waits. Returns false if the partition stops first.</summary>
    public async Task<bool> PauseAsync(Transaction transaction)
    {
        TimeSpan pause = Retries.After(failures: ++transaction.Failures);
        Task delay;
        using (partition.Enter())
        {
            if (partition.Stage > Stage.Open)
            {
                return false;
            }

            transaction.TakeBackSends();
            transaction.Problem = $"{transaction.Failure!.GetType().Name}: {transaction.Failure.Message}";
            delay = Task.Delay(pause, partition.Clock.Source, partition.Core.ClosingToken);
        }

        partition.Home.Logger.WillRunAgain(transaction.Rule!.Name, partition.Address, pause, transaction.Failure);

        // Not inside whatever has cancelled the token, or moved a fake clock.
        await delay.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return partition.Stage == Stage.Open;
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
            partition.Home.Logger.CallbackThrew(partition.Address, exception);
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
        return TellOnError(new RuleFailure(transaction.Rule!, exception, taken)) && !transaction.Firing.WouldFireAgainOn(taken);
    }

    /// <summary>What the rule has sent to the keys that it borrowed is dropped, so that a transfer happens whole or not at all.</summary>
    private void PutBackState(Transaction transaction)
    {
        using (partition.Enter())
        {
            bool IsKept(Send send) => send.Entry.State is { } state && transaction.Borrowed?.Exists(borrowed => borrowed.State == state) == true;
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
