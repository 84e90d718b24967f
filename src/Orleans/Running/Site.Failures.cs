using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans.Running;

// Decides whether a rule that has thrown commits or runs again.
internal sealed partial class Site
{
    private static readonly Backoff Retries = new(TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(1));

    /// <summary>A failure of a pattern, or of a rule with a caller. A durable object never faults.</summary>
    public override bool Reports(RuleFailure failure)
    {
        if (!TellOnError(failure))
        {
            home.Logger.RuleFailed(failure.Rule.Name, address, failure.Exception);
        }

        return true;
    }

    /// <summary>Returns false if the rule failed and nobody could hear of it, so that its messages must not go.</summary>
    private async ValueTask<bool> TryRunAsync(Transaction transaction)
    {
        Firing firing = transaction.Firing!;
        try
        {
            await firing.AttemptAsync().ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            transaction.Failure = exception;
            if (stage > Stage.Open || !IsHeard(transaction, exception))
            {
                return false;
            }

            PutBackState(transaction);
            firing.End(transaction.Callers.Count > 0 ? exception : null);
            return true;
        }

        firing.End(null);
        return true;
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

    private bool TellOnError(RuleFailure failure)
    {
        try
        {
            core!.Options?.OnError?.Invoke(failure);
            return core.Options?.OnError is not null;
        }
        catch (Exception exception)
        {
            home.Logger.CallbackThrew(address, exception);
            return false;
        }
    }

    /// <summary>Takes back what a failed attempt has sent, and waits. Returns false if the site stops first.</summary>
    private async Task<bool> PauseAsync(Transaction transaction, TimeSpan pause)
    {
        Task delay;
        using (Enter())
        {
            if (stage > Stage.Open)
            {
                return false;
            }

            TakeBackSends(transaction);
            transaction.Problem = $"{transaction.Failure!.GetType().Name}: {transaction.Failure.Message}";
            delay = Task.Delay(pause, clock.Source, core!.ClosingToken);
        }

        home.Logger.WillRunAgain(transaction.Rule!.Name, address, pause, transaction.Failure);
        await delay.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        return stage == Stage.Open;
    }

    private void TakeBackSends(Transaction transaction)
    {
        foreach (Send send in transaction.Sends)
        {
            TakeBackState(send.Entry, transaction);
        }

        transaction.Sends.Clear();
    }

    private void TakeBackState(Entry sent, Transaction transaction)
    {
        if (sent.State is { } state && states.Remove(state) && transaction.Taken.Find(taken => taken.State == state) is { } old)
        {
            states[state] = old;
        }
    }

    /// <summary>What the rule has sent to the keys that it borrowed is dropped, so that a transfer happens whole or not at all.</summary>
    private void PutBackState(Transaction transaction)
    {
        using (Enter())
        {
            bool IsKept(Send send) => send.Entry.State is { } state && transaction.Borrowed?.Exists(borrowed => borrowed.State == state) == true;
            foreach (Send kept in transaction.Sends.FindAll(IsKept))
            {
                transaction.Sends.Remove(kept);
                TakeBackState(kept.Entry, transaction);
                core!.TellOfDrop(kept.Message);
            }

            foreach (Entry state in transaction.Taken.Where(taken => HolderOf(taken) == taken))
            {
                SendAgain(state, transaction);
            }
        }
    }
}
