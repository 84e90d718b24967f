using JoinGen.Orleans.Calling;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Serves the calls of clients. It knows those that wait, and how the others have ended.</summary>
internal sealed class CallTable(DurablePartition partition)
{
    /// <summary>
    /// Until a client has heard that its call waits, it may repeat the call at a new partition. After that it gets an error there.
    /// </summary>
    private static readonly TimeSpan FirstHold = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(3);

    private readonly Dictionary<string, WaitingCall> waiting = [];
    private readonly Receipts receipts = new(partition.Journal, ReceiptRecord.LanePrefix, 2 * Proxy.MostPatience);
    private readonly RequestIds ids =
        new(new Receipts(partition.Journal, ReceiptRecord.IdPrefix, TimeSpan.FromHours(partition.Class.Settings.KeepIdsForHours)));

    public DateTimeOffset? ReceiptsExpireAt => receipts.AllExpireAt;

    public DateTimeOffset? IdsExpireAt => ids.Receipts.AllExpireAt;

    private DateTimeOffset Now => partition.Clock.Now;

    public async Task<Outcome> AskAsync(Attempt request)
    {
        Progress progress = Serve(request);
        if (progress.Call is { } call)
        {
            TimeSpan hold = request.Intent == Intent.Start ? FirstHold : Hold;
            await call.Ended
                .WaitAsync(hold, partition.Grain.Time)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

            // Asked again in a turn of its own: the answer may have come just as the wait ran out.
            progress = Serve(request with { Intent = Intent.GoOnWaiting });
        }

        string? trouble = progress.Stored is null ? null : await progress.Stored;
        return trouble is null ? progress.Outcome : Outcome.Unavailable(trouble);
    }

    /// <summary>Runs inside whatever answers the call: mostly its rule, but a later one if the reply was kept.</summary>
    public void OnAnswered(WaitingCall call, Func<object?> readReply)
    {
        Outcome outcome;
        try
        {
            outcome = new Outcome(OutcomeKind.Done, partition.Payloads.WriteReply(call.Channel, readReply()));
        }
        catch (Exception exception)
        {
            bool isWithdrawn = exception is OperationCanceledException && call.TakenBy is null;
            outcome = isWithdrawn ? new Outcome(OutcomeKind.Withdrawn) : RemoteErrors.Describe(exception);
        }

        using (partition.Enter())
        {
            // An answer that a rule gives is stored with all else that the rule does.
            Transaction? transaction = call.TakenBy is { IsOpen: true } taker ? taker : partition.Rules.CurrentTransaction;
            if (transaction is not null)
            {
                transaction.Answers.Add((call, outcome));
            }
            else if (partition.Stage == Stage.Open)
            {
                Finish(call, outcome);
            }
        }
    }

    /// <summary>Records the answers of a rule that commits.</summary>
    public void Commit(Transaction transaction)
    {
        foreach ((WaitingCall call, Outcome outcome) in transaction.Answers)
        {
            Finish(call, outcome);
        }

        // A caller whose reply is kept for later has been taken all the same, and must not be taken again at another partition.
        foreach (WaitingCall call in transaction.Callers)
        {
            if (receipts.Find(call.Request.Lane, call.Request.Number) is null)
            {
                Record(call.Request, new Outcome(OutcomeKind.Lost));
                ids.NoteTaken(call.Request, new Outcome(OutcomeKind.Lost), Now);
            }
        }
    }

    public void DropExpired()
    {
        receipts.DropExpired(Now);
        ids.Receipts.DropExpired(Now);
    }

    public void EndAll()
    {
        foreach (WaitingCall call in waiting.Values)
        {
            call.Dispose();
        }

        waiting.Clear();
    }

    /// <summary>
    /// During a rolling upgrade another silo may have the channel, or be able to read the state that it
    /// needs. Null if this one is to answer.
    /// </summary>
    public Outcome? LookForOtherBuild(string storedName)
    {
        ChannelShapes shapes = partition.Reader.Shapes;
        string name = partition.Class.Name;
        if (shapes[storedName] is [])
        {
            partition.Grain.TryMoveTo(name, storedName);
            return Outcome.NeedsOtherBuild($"The silo's build of {name} has no channel {storedName}.");
        }

        bool isMoving = partition.Messages.MissingStates.Count > 0
            && shapes.ChannelOf(storedName) is { } channel
            && partition.Messages.StopOf(channel) is { } missing
            && shapes[missing.StoredName] is []
            && partition.Grain.TryMoveTo(name, missing.StoredName);
        return isMoving ? Outcome.Unavailable(UnavailableException.Moving) : null;
    }

    private Progress Serve(Attempt request)
    {
        using (partition.Enter())
        {
            WaitingCall? call = WaitingFor(request);
            if (partition.Stage != Stage.Open || (call is null && partition.Writer.Trouble is not null))
            {
                return new Progress(Outcome.Unavailable(partition.Writer.Trouble ?? UnavailableException.Moving));
            }

            if (call is not null && request.Intent == Intent.Withdraw)
            {
                // If a rule has taken the call, this does nothing, and its answer stands.
                call.Withdraw();
            }
            else if (call is null && receipts.Find(request.Lane, request.Number) is null)
            {
                if (request.Intent == Intent.Start && LookForOtherBuild(request.Channel) is { } elsewhere)
                {
                    return new Progress(elsewhere);
                }

                Admit(request);
            }

            partition.Rules.BeginMatches();
            if (WaitingFor(request) is { } stillWaiting)
            {
                stillWaiting.RenewLease();
                return new Progress(new Outcome(OutcomeKind.Waiting), Call: stillWaiting);
            }

            // A repeat waits for the write too, since the first attempt's may not have landed yet.
            return new Progress(receipts.Find(request.Lane, request.Number)!.Value, partition.Writer.WhenStored());
        }
    }

    private WaitingCall? WaitingFor(Attempt request) =>
        waiting.TryGetValue(request.Lane, out WaitingCall? call) && call.Request.Number == request.Number ? call : null;

    private void Admit(Attempt request)
    {
        // An unknown call gets a receipt even if it is not started, since its first attempt may still be on the way.
        Outcome? outcome = request.Intent switch
        {
            Intent.Start => Start(request),
            Intent.Withdraw => new Outcome(OutcomeKind.Withdrawn),
            _ => new Outcome(OutcomeKind.Lost),
        };
        if (outcome is { } end)
        {
            Record(request, end);
        }
    }

    /// <summary>Returns null if the call waits for its answer.</summary>
    private Outcome? Start(Attempt request)
    {
        try
        {
            if (request.Id is not null && ids.FindWaiting(request) is { } first)
            {
                WaitBeside(first, request);
                return null;
            }

            return (request.Id is null ? null : ids.FindEnded(request, Now)) ?? Deliver(request);
        }
        catch (Exception exception)
        {
            // The call was listed before it was delivered, since a rule may answer it at once.
            if (waiting.Remove(request.Lane, out WaitingCall? refused))
            {
                ids.EndWaiting(refused);
            }

            return RemoteErrors.Describe(exception);
        }
    }

    private Outcome? Deliver(Attempt request)
    {
        (Shape shape, object?[] values) = partition.Reader.ReadCall(request.Channel, request.Arguments);
        if (shape.Channel is { Reply: not null })
        {
            StartWaiting(shape.Channel, values, request);
            return null;
        }

        partition.Messages.PostInOneStep(partition.Reader.SendsOfCall(shape, values, request.Arguments, request.Trace));
        ids.NoteTaken(request, new Outcome(OutcomeKind.Done), Now);
        return new Outcome(OutcomeKind.Done);
    }

    private void StartWaiting(DurableChannel channel, object?[] values, Attempt request)
    {
        if (partition.Messages.StopOf(channel) is { } missing)
        {
            throw new InvalidOperationException(missing.Problem);
        }

        var call = new WaitingCall(partition, channel, request);
        waiting[request.Lane] = call;
        if (request.Id is not null)
        {
            ids.NoteWaiting(call);
        }

        channel.Deliver(partition.Instance, channel.Make(values, call), call);
    }

    private void WaitBeside(WaitingCall first, Attempt request)
    {
        var repeat = new WaitingCall(partition, first.Channel, request);
        waiting[request.Lane] = repeat;
        first.Repeats.Add(repeat);

        // A call is withdrawn only inside a turn.
        repeat.Withdrawal.UnsafeRegister(_ => Finish(repeat, new Outcome(OutcomeKind.Withdrawn)), null);
    }

    private void Finish(WaitingCall call, Outcome outcome)
    {
        // A repeat that has had its answer may still see its lease end.
        if (WaitingFor(call.Request) != call && call.TakenBy is null)
        {
            return;
        }

        Record(call.Request, outcome);
        waiting.Remove(call.Request.Lane);
        call.Dispose();
        if (call.WasServed)
        {
            ids.NoteTaken(call.Request, outcome, Now);
        }

        if (ids.EndWaiting(call))
        {
            call.Repeats.ForEach(repeat => EndRepeat(repeat, call.WasServed ? outcome : null));
        }
    }

    /// <summary>If the first call was not served, a repeat that still waits takes its place.</summary>
    private void EndRepeat(WaitingCall repeat, Outcome? outcome)
    {
        if (outcome is { } answer)
        {
            Finish(repeat, answer);
        }
        else if (WaitingFor(repeat.Request) == repeat)
        {
            waiting.Remove(repeat.Request.Lane);
            repeat.Dispose();
            Admit(repeat.Request);
            WaitingFor(repeat.Request)?.RenewLease();
        }
    }

    private void Record(Attempt request, Outcome outcome) => receipts.Add(request.Lane, request.Number, outcome, Now);

    /// <summary>An outcome, with the write that makes it true or else the call that still waits.</summary>
    private readonly record struct Progress(Outcome Outcome, Task<string?>? Stored = null, WaitingCall? Call = null);
}
