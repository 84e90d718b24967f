using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Serves the calls of clients. It knows those that wait, and how the others have ended.</summary>
internal sealed class CallTable(DurablePartition partition, Receipts receipts)
{
    /// <summary>Until a client has heard that its call waits, it may repeat the call at a new site. After that it gets an error there.</summary>
    private static readonly TimeSpan FirstHold = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(3);

    private readonly Dictionary<string, WaitingCall> waiting = [];

    public DateTimeOffset? ExpiresAt => receipts.AllExpireAt;

    public async Task<Outcome> AskAsync(Attempt request)
    {
        Progress progress = Serve(request);
        if (progress.Call is { } call)
        {
            TimeSpan hold = request.Intent == Intent.Start ? FirstHold : Hold;
            await call.Ended.WaitAsync(hold, partition.Home.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            progress = Serve(request with { Intent = Intent.GoOnWaiting });
        }

        return progress.Stored is { } stored && await stored is { } trouble ? Outcome.Unavailable(trouble) : progress.Outcome;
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
            if ((call.TakenBy is { IsOpen: true } taker ? taker : partition.Rules.CurrentTransaction) is { } transaction)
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

        // A caller whose reply is kept for later has been taken all the same, and must not be taken again at another site.
        foreach (WaitingCall call in transaction.Callers)
        {
            if (receipts.Find(call.Request.Lane, call.Request.Number) is null)
            {
                Record(call.Request, new Outcome(OutcomeKind.Lost));
            }
        }
    }

    public void DropExpired() => receipts.DropExpired(partition.Clock.Now);

    public void EndAll()
    {
        foreach (WaitingCall call in waiting.Values)
        {
            call.Dispose();
        }

        waiting.Clear();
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

            return new Progress(receipts.Find(request.Lane, request.Number)!.Value, partition.Writer.WhenStored());
        }
    }

    private WaitingCall? WaitingFor(Attempt request) =>
        waiting.TryGetValue(request.Lane, out WaitingCall? call) && call.Request.Number == request.Number ? call : null;

    /// <summary>During a rolling upgrade another silo may have the channel, or be able to read the state that it needs. Null if this one is to answer.</summary>
    private Outcome? LookForOtherBuild(string storedName)
    {
        ChannelShapes shapes = partition.Reader.Shapes;
        string name = partition.Class.Name;
        if (shapes[storedName] is [])
        {
            partition.Home.TryMoveTo(name, storedName);
            return Outcome.NeedsOtherBuild($"The silo's build of {name} has no channel {storedName}.");
        }

        bool isMoving = partition.Messages.MissingStates.Count > 0
            && shapes.ChannelOf(storedName) is { } channel
            && partition.Messages.StopOf(channel) is { } missing
            && shapes[missing.StoredName] is []
            && partition.Home.TryMoveTo(name, missing.StoredName);
        return isMoving ? Outcome.Unavailable(UnavailableException.Moving) : null;
    }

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

    /// <summary>Returns null if the call is to be answered by a rule.</summary>
    private Outcome? Start(Attempt request)
    {
        try
        {
            (Shape shape, object?[] values) = partition.Reader.Read(request.Channel, request.Arguments, isStored: false);
            if (shape.Channel is { } channel)
            {
                partition.Reader.ThrowIfInOtherPartition(channel, values);
            }

            if (shape.Channel is { Reply: not null })
            {
                StartWaiting(shape.Channel, values, request);
                return null;
            }

            partition.Messages.PostInOneStep(partition.Reader.SendsOf(shape, values, request.Arguments, isAccepted: false));
            return new Outcome(OutcomeKind.Done);
        }
        catch (Exception exception)
        {
            waiting.Remove(request.Lane);
            return RemoteErrors.Describe(exception);
        }
    }

    private void StartWaiting(DurableChannel channel, object?[] values, Attempt request)
    {
        if (partition.Messages.StopOf(channel) is { } missing)
        {
            throw new InvalidOperationException(missing.Problem);
        }

        var call = new WaitingCall(partition, channel, request);
        waiting[request.Lane] = call;
        channel.Deliver(partition.Instance, channel.Make(values, call), call);
    }

    private void Finish(WaitingCall call, Outcome outcome)
    {
        Record(call.Request, outcome);
        waiting.Remove(call.Request.Lane);
        call.Dispose();
    }

    private void Record(Attempt request, Outcome outcome) => receipts.Add(request.Lane, request.Number, outcome, partition.Clock.Now);

    /// <summary>An outcome, with the write that makes it true or else the call that still waits.</summary>
    private readonly record struct Progress(Outcome Outcome, Task<string?>? Stored = null, WaitingCall? Call = null);
}
