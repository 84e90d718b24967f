using System.Diagnostics;
using System.Globalization;
using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Running;

/// <summary>Runs each match as a transaction.</summary>
internal sealed class RuleRunner(DurablePartition partition)
{
    /// <summary>After so many rules in one turn the rest go to the pool, in case they fire each other for ever.</summary>
    private const int MostInATurn = 1024;

    private readonly Queue<Firing> matched = new();
    private readonly TaskCompletionSource ended = new();

    /// <summary>The rules that have their messages and have not committed. A crash must wake the grain for them.</summary>
    private int uncommitted;

    /// <summary>The rules that are running on the pool. Closing waits for them.</summary>
    private int started;

    /// <summary>The transaction that needs no ambient value to be known: the constructor's, or that of a rule inside the turn.</summary>
    private Transaction? sender;

    public RuleFailures Failures { get; } = new(partition);

    public Transaction? CurrentTransaction =>
        sender ?? (Transaction.Current is { } ambient && ambient.Partition == partition ? ambient : null);

    public bool HasUncommitted => uncommitted > 0;

    /// <summary>Completes when the partition has stopped and no rule is running.</summary>
    public Task Ended => ended.Task;

    public static AtomRow[] AtomsWithMessages(JoinRule rule) =>
        Array.Exists(rule.Row.Atoms, atom => atom.IsAbsence) ? Array.FindAll(rule.Row.Atoms, atom => !atom.IsAbsence) : rule.Row.Atoms;

    public void Queue(Firing firing) => matched.Enqueue(firing);

    /// <summary>Returns the transaction that collects what the constructor sends, until it is committed.</summary>
    public Transaction BeginConstruction() => sender = new Transaction(partition, null);

    public void BeginMatches()
    {
        for (int count = 0; matched.TryDequeue(out Firing? firing); count++)
        {
            bool mayRunHere = ((IDurableFiring)firing).IsPure && count < MostInATurn;
            Transaction transaction = Begin(firing);
            if (transaction.Key is not null)
            {
                // The writer starts it, once its match is stored.
                continue;
            }

            if (!mayRunHere || !TryRunHere(transaction))
            {
                Start(transaction);
            }
        }
    }

    /// <summary>
    /// A rule that may act outside starts only once its match is stored. Otherwise a crash could give its messages to another
    /// rule, and an order be both cancelled and shipped. A caller does not outlive a crash, so its rule starts at once.
    /// </summary>
    public Transaction Begin(Firing firing)
    {
        partition.AssertInTurn();
        var transaction = new Transaction(partition, firing);

        // The object knows only who delivered each message, and not who sent it.
        firing.Trace?.Clear();
        IDurableMessage[][] match = ((IDurableFiring)firing).GetMatch();
        AtomRow[] atoms = AtomsWithMessages(firing.Rule);
        for (int i = 0; i < atoms.Length; i++)
        {
            foreach (IDurableMessage message in atoms[i].Takes ? match[i] : [])
            {
                transaction.Take(message, isBorrowed: atoms[i].Use == AtomUse.Borrow);
            }
        }

        uncommitted++;
        RuleFailures.Recall(transaction);
        if (transaction.Callers.Count == 0 && !((IDurableFiring)firing).IsPure)
        {
            transaction.Key = string.Create(CultureInfo.InvariantCulture, $"{MatchRecord.Prefix}{transaction.Taken[0].Number}");
            partition.Journal.Set(transaction.Key, new MatchRecord(firing.Rule.Name, [.. atoms.Zip(match, Describe)]).ToString());
            partition.Writer.StartWhenStored(transaction);
        }

        return transaction;
    }

    public void Start(Transaction transaction)
    {
        started++;
        partition.Grain.RunOnPool(static work => _ = work.Partition.Rules.RunAsync(work), transaction);
    }

    /// <summary>Makes all that a rule has done part of the next write. It runs in one turn, so no write has half of it.</summary>
    public void Commit(Transaction transaction)
    {
        transaction.IsOpen = false;
        uncommitted -= transaction.Firing is null ? 0 : 1;
        sender = null;
        ReturnBorrowed(transaction);
        foreach (Entry taken in transaction.Taken)
        {
            partition.Messages.Forget(taken);
        }

        if (transaction.Key is { } key)
        {
            partition.Journal.Set(key, null);
        }

        if (transaction.Outgoing is { } calls)
        {
            partition.Outbox.Add(calls);
        }

        partition.Calls.Commit(transaction);
        partition.Messages.PostInOneStep(
            transaction.Sends,
            holder: transaction.Rule is { Row.GivesBack: true } ? transaction.Firing : null);

        // A timer that the rule made keeps its transaction, which would keep the next state, its taker, and so on for ever.
        transaction.Sends.Clear();
    }

    public void NoteStop()
    {
        if (started == 0 && partition.Stage > Stage.Open)
        {
            // Whoever waits must not go on inside this turn.
            partition.Grain.RunOnPool(static ended => ended.TrySetResult(), ended);
        }
    }

    private static string[] Describe(AtomRow atom, IDurableMessage[] messages) => atom.Takes
        ? Array.ConvertAll(messages, message => ((Entry)message.Tag!).Number.ToString(CultureInfo.InvariantCulture))
        : Array.ConvertAll(messages, message => ((Entry)message.Tag!).Record.ToString());

    /// <summary>A borrowed message is stored anew, unless the rule has sent another for its key.</summary>
    private void ReturnBorrowed(Transaction transaction)
    {
        foreach (Entry borrowed in transaction.Borrowed ?? [])
        {
            if (borrowed.State is null || partition.Messages.HolderOf(borrowed) == borrowed)
            {
                transaction.SendAgain(borrowed).IsReturning = true;
            }
        }
    }

    /// <summary>A pure rule runs no code of the user's, so it can run inside the turn. It fails only if what it sends is refused.</summary>
    private bool TryRunHere(Transaction transaction)
    {
        Activity? outer = Activity.Current;
        try
        {
            // The span in hand is that of whichever request has this turn.
            Activity.Current = transaction.Firing!.IsTraced ? null : outer;
            sender = transaction;
            transaction.Firing!.AttemptAsync().AsTask().GetAwaiter().GetResult();
            transaction.Firing.End(null);
        }
        catch (Exception)
        {
            // It runs again on the pool, where a failure is dealt with as any other rule's.
            transaction.TakeBackSends();
            return false;
        }
        finally
        {
            sender = null;
            Activity.Current = outer;
        }

        Commit(transaction);
        return true;
    }

    private async Task RunAsync(Transaction transaction)
    {
        transaction.MakeCurrent();
        bool hasEnded;
        do
        {
            hasEnded = await TryRunAsync(transaction);
        }
        while (!hasEnded && await Failures.PauseAsync(transaction));

        using (partition.Enter())
        {
            if (hasEnded)
            {
                Commit(transaction);
            }

            transaction.IsOpen = false;
            started--;
            NoteStop();
        }
    }

    /// <summary>Returns false if the rule has failed, and its messages must not go.</summary>
    private async ValueTask<bool> TryRunAsync(Transaction transaction)
    {
        try
        {
            await transaction.Firing!.AttemptAsync();
        }
        catch (Exception exception)
        {
            return Failures.TryEnd(transaction, exception);
        }

        transaction.Firing.End(null);
        return true;
    }
}
