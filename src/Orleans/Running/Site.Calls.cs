using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

// Serves the requests of clients.
internal sealed partial class Site
{
    /// <summary>Until a client has heard that its call waits, it may repeat the call at a new site. After that it gets an error there.</summary>
    private static readonly TimeSpan FirstHold = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(3);

    /// <summary>The most text in one list of messages, which must fit in one response.</summary>
    private const int LongestList = 16 << 20;

    private readonly Dictionary<string, WaitingCall> calls = [];
    private Receipts receipts = null!;

    /// <summary>How long a call waits on after its client last asked, in case that client has died.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(30);

    public async Task<Outcome> AskAsync(Attempt request)
    {
        if (request.Partitions != type.Partitions)
        {
            return RemoteErrors.Describe(OtherLayout($"is called as having {request.Partitions}"));
        }

        Progress progress = Serve(request);
        if (progress.Call is { } call)
        {
            await call.Ended.WaitAsync(request.Intent == Intent.Start ? FirstHold : Hold).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            progress = Serve(request with { Intent = Intent.GoOnWaiting });
        }

        return progress.Stored is { } stored && await stored is { } trouble ? Outcome.Unavailable(trouble) : progress.Outcome;
    }

    public void Withdraw(WaitingCall call)
    {
        using (Enter())
        {
            call.Withdraw();
        }
    }

    /// <summary>Runs inside whatever answers the call: mostly its rule, but a later one if the reply was kept.</summary>
    public void OnAnswered(WaitingCall call, Func<object?> readReply)
    {
        Outcome outcome;
        try
        {
            outcome = new Outcome(OutcomeKind.Done, payloads.WriteReply(call.Channel, readReply()));
        }
        catch (Exception exception)
        {
            outcome = exception is OperationCanceledException && call.TakenBy is null ? new Outcome(OutcomeKind.Withdrawn) : RemoteErrors.Describe(exception);
        }

        using (Enter())
        {
            if ((call.TakenBy is { IsOpen: true } taker ? taker : CurrentTransaction) is { } transaction)
            {
                transaction.Answers.Add((call, outcome));
            }
            else if (stage == Stage.Open)
            {
                Finish(call, outcome);
            }
        }
    }

    private Progress Serve(Attempt request)
    {
        using (Enter())
        {
            bool isWaiting = calls.TryGetValue(request.Lane, out WaitingCall? call) && call.Number == request.Number;
            if (stage != Stage.Open || (storeTrouble is not null && !isWaiting))
            {
                return new Progress(Outcome.Unavailable(storeTrouble ?? UnavailableException.Moving));
            }

            if (request.Intent == Intent.List)
            {
                return new Progress(new Outcome(OutcomeKind.Done) { Messages = List((int)request.Number) }, WhenStored());
            }

            if (isWaiting && request.Intent == Intent.Withdraw)
            {
                call!.Withdraw();
            }
            else if (!isWaiting && receipts.Find(request.Lane, request.Number) is null)
            {
                Admit(request);
            }

            BeginMatches();
            if (calls.TryGetValue(request.Lane, out call) && call.Number == request.Number)
            {
                call.RenewLease(Lease);
                return new Progress(new Outcome(OutcomeKind.Waiting), Call: call);
            }

            return new Progress(receipts.Find(request.Lane, request.Number)!.Value, WhenStored());
        }
    }

    private void Admit(Attempt request)
    {
        // An unknown call gets a receipt even if it is not started, since its first attempt may still be on the way.
        Outcome outcome = new(request.Intent switch { Intent.Start => OutcomeKind.Done, Intent.Withdraw => OutcomeKind.Withdrawn, _ => OutcomeKind.Lost });
        try
        {
            if (request.Intent == Intent.Start)
            {
                DurableChannel channel = type.Find(request.Channel) ?? throw new InvalidOperationException($"The silo's build of {type.Name} has no channel {request.Channel}.");
                if (channel.Reply is not null)
                {
                    StartWaiting(channel, request);
                    return;
                }

                Post(Prepare(channel, request.Arguments, isAccepted: false));
            }
        }
        catch (Exception exception)
        {
            calls.Remove(request.Lane);
            outcome = RemoteErrors.Describe(exception);
        }

        receipts.Add(request.Lane, request.Number, outcome);
    }

    private void StartWaiting(DurableChannel channel, Attempt request)
    {
        WaitingCall call = calls[request.Lane] = new WaitingCall(this, channel, request);
        channel.Deliver(instance!, channel.Make(payloads.Read(channel, request.Arguments), call), call);
    }

    private void Finish(WaitingCall call, Outcome outcome)
    {
        receipts.Add(call.Lane, call.Number, outcome);
        calls.Remove(call.Lane);
        call.Dispose();
    }

    private void EndCalls()
    {
        foreach (WaitingCall call in calls.Values)
        {
            call.Dispose();
        }

        calls.Clear();
    }

    private StoredMessage[] List(int most)
    {
        long size = 0;
        return [.. entries.Values.OrderBy(entry => ((entry.Problem ?? entry.TakenBy?.Problem) is null, entry.Number)).Take(most).TakeWhile(entry => (size += entry.Record.Arguments.Length) <= LongestList).Select(entry => entry.Describe())];
    }

    /// <summary>An outcome, with the write that makes it true or else the call that still waits.</summary>
    private readonly record struct Progress(Outcome Outcome, Task<string?>? Stored = null, WaitingCall? Call = null);
}
