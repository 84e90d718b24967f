using System.Globalization;
using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

// Runs each match as a transaction.
internal sealed partial class Site
{
    /// <summary>After so many rules in one turn the rest go to the pool, in case they fire each other for ever.</summary>
    private const int MostInATurn = 1024;

    private readonly Queue<Firing> matched = new();
    private readonly TaskCompletionSource rulesEnded = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int uncommitted;
    private int started;

    /// <summary>The transaction that needs no ambient value to be known: the constructor's, or that of a rule inside the turn.</summary>
    private Transaction? sender;

    private Transaction? CurrentTransaction => sender ?? Transaction.CurrentIn(this);

    public override void Queue(Firing firing) => matched.Enqueue(firing);

    /// <summary>A call that the object makes on itself.</summary>
    public override void BeforeCall(JoinCore core, IMessage message, bool isPutBack, CancellationToken cancellationToken)
    {
        DurableChannel channel = type[message.Channel];
        if (isPutBack || channel.Reply is not null)
        {
            return;
        }

        object?[] arguments = message.GetArguments();
        Send send = SiteAddress.PartitionOf(type, channel, arguments) == address.Partition
            ? Prepare(channel, payloads.Write(channel, arguments), isAccepted: true, arguments)
            : throw new InvalidOperationException($"{new PendingMessage(type.Table, message)} belongs to another partition of {type.Name}. Send it through a JoinClient.");
        using (Enter())
        {
            Transaction? transaction = CurrentTransaction;
            ObjectDisposedException.ThrowIf(transaction is null && stage > Stage.Open, type.Type);
            ThrowIfStateIsHeld(send.Entry, except: HolderOf(send.Entry) is { TakenBy: { } taker } held && taker == transaction ? held : null);
            NoteState(send.Entry);
            if (transaction is null)
            {
                Post(send);
            }
            else
            {
                transaction.Sends.Add(send);
            }
        }
    }

    private static AtomRow[] AtomsWithMessages(JoinRule rule) =>
        Array.Exists(rule.Row.Atoms, atom => atom.IsAbsence) ? Array.FindAll(rule.Row.Atoms, atom => !atom.IsAbsence) : rule.Row.Atoms;

    private void BeginMatches()
    {
        for (int count = 0; matched.TryDequeue(out Firing? firing); count++)
        {
            bool isHere = ((IDurableFiring)firing).IsPure && count < MostInATurn;
            if (Begin(firing) is { Key: null } transaction && !(isHere && TryRunHere(transaction)))
            {
                Start(transaction);
            }
        }
    }

    /// <summary>A pure rule runs no code of the user's, so it can run inside the turn. It fails only if what it sends is refused.</summary>
    private bool TryRunHere(Transaction transaction)
    {
        try
        {
            sender = transaction;
            transaction.Firing!.AttemptAsync().AsTask().GetAwaiter().GetResult();
            transaction.Firing.End(null);
        }
        catch (Exception)
        {
            TakeBackSends(transaction);
            return false;
        }
        finally
        {
            sender = null;
        }

        uncommitted--;
        Commit(transaction);
        return true;
    }

    /// <summary>
    /// A rule that may act outside starts only once its match is stored. Otherwise a crash could give its messages to another
    /// rule, and an order be both cancelled and shipped. A caller does not outlive a crash, so its rule starts at once.
    /// </summary>
    private Transaction Begin(Firing firing)
    {
        var transaction = new Transaction(this, firing);
        IDurableMessage[][] match = ((IDurableFiring)firing).GetMatch();
        AtomRow[] atoms = AtomsWithMessages(firing.Rule);
        for (int i = 0; i < atoms.Length; i++)
        {
            foreach (IDurableMessage message in atoms[i].Takes ? match[i] : [])
            {
                if (message.Tag is Entry entry)
                {
                    (entry.TakenBy = transaction).Taken.Add(entry);
                    NoteState(entry);
                    if (atoms[i].Use == AtomUse.Borrow)
                    {
                        (transaction.Borrowed ??= []).Add(entry);
                    }
                }
                else
                {
                    (((WaitingCall)message.Tag!).TakenBy = transaction).Callers.Add((WaitingCall)message.Tag);
                }
            }
        }

        uncommitted++;
        if (transaction.Callers.Count == 0 && !((IDurableFiring)firing).IsPure)
        {
            transaction.Key = string.Create(CultureInfo.InvariantCulture, $"{MatchRecord.Prefix}{transaction.Taken[0].Number}");
            journal.Set(transaction.Key, new MatchRecord(firing.Rule.Name, [.. atoms.Zip(match, Describe)]).ToString());
            StartWhenStored(transaction);
        }

        return transaction;

        static string[] Describe(AtomRow atom, IDurableMessage[] messages) => atom.Takes
            ? Array.ConvertAll(messages, message => ((Entry)message.Tag!).Number.ToString(CultureInfo.InvariantCulture))
            : Array.ConvertAll(messages, message => ((Entry)message.Tag!).Record.ToString());
    }

    private void Start(Transaction transaction)
    {
        started++;
        ThreadPool.UnsafeQueueUserWorkItem(static work => _ = work.Site.RunAsync(work), transaction, preferLocal: false);
    }

    private async Task RunAsync(Transaction transaction)
    {
        transaction.MakeCurrent();
        bool hasEnded = await TryRunAsync(transaction).ConfigureAwait(false);
        for (TimeSpan pause = Retries.First; !hasEnded && await PauseAsync(transaction, pause).ConfigureAwait(false); pause = Retries.After(pause))
        {
            hasEnded = await TryRunAsync(transaction).ConfigureAwait(false);
        }

        using (Enter())
        {
            transaction.IsOpen = false;
            if (hasEnded)
            {
                uncommitted--;
                Commit(transaction);
            }

            if (--started == 0 && stage > Stage.Open)
            {
                rulesEnded.TrySetResult();
            }
        }
    }

    private void Commit(Transaction transaction)
    {
        transaction.IsOpen = false;
        ReturnBorrowed(transaction);
        transaction.Taken.ForEach(Forget);
        if (transaction.Key is { } key)
        {
            journal.Set(key, null);
        }

        foreach ((WaitingCall call, Outcome outcome) in transaction.Answers)
        {
            Finish(call, outcome);
        }

        // A caller whose reply is kept for later has been taken all the same, and must not be taken again at another site.
        foreach (WaitingCall call in transaction.Callers)
        {
            if (receipts.Find(call.Lane, call.Number) is null)
            {
                receipts.Add(call.Lane, call.Number, new Outcome(OutcomeKind.Lost));
            }
        }

        foreach (Send send in transaction.Sends)
        {
            Post(send);
        }

        // Only now, or another rule could claim a key whose message was about to arrive.
        if (transaction.Rule is { Row.GivesBack: true })
        {
            transaction.Firing!.EndForHost();
        }

        // A timer that the rule made keeps its transaction, which would keep the next state, its taker, and so on for ever.
        transaction.Sends.Clear();
    }

    /// <summary>A borrowed message is stored anew, unless the rule has sent another for its key.</summary>
    private void ReturnBorrowed(Transaction transaction)
    {
        foreach (Entry borrowed in transaction.Borrowed ?? [])
        {
            if (borrowed.State is null || HolderOf(borrowed) == borrowed)
            {
                SendAgain(borrowed, transaction).IsReturning = true;
            }
        }
    }

    private Entry SendAgain(Entry taken, Transaction transaction)
    {
        Send send = Prepare(taken.Channel!, taken.Record.Arguments, isAccepted: true);
        transaction.Sends.Add(send);
        NoteState(send.Entry);
        return send.Entry;
    }
}
