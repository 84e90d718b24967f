using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Calling;

/// <summary>
/// Sends an object's calls to the grain of their partition, and repeats each until the grain has had the last word on it.
/// </summary>
internal sealed class Proxy(DurableClass type, IGrainFactory grains, string key, TimeSpan patience) : IConnection
{
    /// <summary>Half the time for which a partition remembers a call, so that no repeat can outlive the memory of it.</summary>
    public static readonly TimeSpan MostPatience = TimeSpan.FromMinutes(30);

    private static readonly Backoff Repeats = new(TimeSpan.FromMilliseconds(25), TimeSpan.FromSeconds(1));

    private readonly Payloads payloads = Payloads.For(grains);
    private RemotePartition?[]? partitions;

    public string Key => key;

    public async Task<TReply> CallAsync<TReply>(
        DurableChannel channel,
        object?[] arguments,
        string? id,
        CancellationToken cancellationToken)
    {
        string json = payloads.Write(channel, arguments);
        int partition = PartitionAddress.PartitionOf(type, channel, arguments);

        // A call with an id is safe to make again, so one that a restart has lost starts anew.
        Outcome outcome;
        do
        {
            cancellationToken.ThrowIfCancellationRequested();
            var lane = Lane.Rent(HashCode.Combine(type, key, partition));
            var request = new Attempt(Intent.Start, type.Partitions, lane.Name, lane.NextCall(), channel.StoredName, json)
            {
                Id = id,
                Trace = Traces.Current,
            };
            outcome = await AskAsync(partition, request, cancellationToken).ConfigureAwait(false);

            // Not in a finally: a lane whose call may still arrive is never used again.
            lane.Return();
        }
        while (id is not null && outcome is { Kind: OutcomeKind.Lost, Text: null });

        return outcome.Kind switch
        {
            OutcomeKind.Done => outcome.Text is null ? default! : (TReply)payloads.ReadReply(channel, outcome.Text)!,
            OutcomeKind.Withdrawn when cancellationToken.IsCancellationRequested => throw new OperationCanceledException(cancellationToken),
            OutcomeKind.Failed => throw RemoteErrors.Rebuild(outcome, () => new PendingMessage(type.Table, channel.Make(arguments, null))),
            OutcomeKind.Withdrawn => throw new SiteLostException(
                $"The site of {this} lost touch with this caller of {channel.StoredName}, and withdrew its call."),
            _ => throw new SiteLostException(
                $"The site of {this} stopped before it had answered this call of {channel.StoredName}. "
                + (outcome.Text ?? "Its stored messages are safe, and the call may be made again.")),
        };
    }

    public void SendOnCommit(DurableChannel channel, object?[] arguments)
    {
        var recipient = new PartitionAddress(type.Name, PartitionAddress.PartitionOf(type, channel, arguments), key);
        var call = new Outgoing(recipient, type.Partitions, channel.StoredName, payloads.Write(channel, arguments))
        {
            Trace = Traces.ToStore(Traces.Current),
        };
        if (Transaction.Current?.TrySendOnCommit(call) != true)
        {
            throw new InvalidOperationException(
                $"OnCommit().{channel.Name} was called outside any running rule of a durable object, so no commit will store it. "
                + "Call it before such a rule ends, leave OnCommit out, or in a test take the client from LocalObjects.");
        }
    }

    public async Task<IReadOnlyList<StoredMessage>> ListAsync(int most, CancellationToken cancellationToken)
    {
        var request = new Attempt(Intent.List, type.Partitions, Number: most);
        Outcome[] lists = await AskEachAsync(Enumerable.Range(0, type.Partitions), request, cancellationToken).ConfigureAwait(false);
        return [.. lists.SelectMany(list => list.Messages!).OrderBy(message => message.Problem is null).Take(most)];
    }

    public Task RepairAsync(Intent intent, StoredMessage message, CancellationToken cancellationToken)
    {
        PartitionAddress grain = PartitionAddress.ParseEscaped(message.Address);
        return grain.Class == type.Name && grain.Key == key && grain.Partition < type.Partitions
            ? AskEachAsync([grain.Partition], new Attempt(intent, type.Partitions) { Message = message }, cancellationToken)
            : throw new ArgumentException(
                $"The message is one of {grain.Class} \"{grain.Key}\", and this is a client of {this}.",
                nameof(message));
    }

    public async Task DeleteAsync(CancellationToken cancellationToken)
    {
        // The first partition speaks for the layout of the others, so it goes last.
        var request = new Attempt(Intent.Delete, type.Partitions);
        await AskEachAsync(Enumerable.Range(1, type.Partitions - 1), request, cancellationToken).ConfigureAwait(false);
        await AskEachAsync([0], request, cancellationToken).ConfigureAwait(false);
    }

    public override string ToString() => $"{type.Name} \"{key}\"";

    private static bool MayPass(Exception exception) =>
        exception is TimeoutException or OrleansException or IOException or SocketException or OperationCanceledException;

    /// <summary>Only the partition knows whether a rule has taken a cancelled call. Any other request is simply given up.</summary>
    private static Attempt Withdrawal(Attempt request, CancellationToken cancellationToken) =>
        request.IsCall ? request with { Intent = Intent.Withdraw } : throw new OperationCanceledException(cancellationToken);

    private async Task<Outcome[]> AskEachAsync(IEnumerable<int> numbers, Attempt request, CancellationToken cancellationToken)
    {
        Outcome[] outcomes =
            await Task.WhenAll(numbers.Select(number => AskAsync(number, request, cancellationToken).AsTask())).ConfigureAwait(false);
        return Array.ConvertAll(
            outcomes,
            outcome => outcome.Kind == OutcomeKind.Failed ? throw RemoteErrors.Rebuild(outcome, null) : outcome);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<Outcome> AskAsync(int number, Attempt request, CancellationToken cancellationToken)
    {
        // Calls race to fill these, and any of their references to the grain will do.
        partitions ??= new RemotePartition?[type.Partitions];
        RemotePartition partition = partitions[number] ??= new PartitionAddress(type.Name, number, key).In(grains);
        long lastHeard = Stopwatch.GetTimestamp();
        int failures = 0;
        while (true)
        {
            bool isCancelled = cancellationToken.IsCancellationRequested;
            request = isCancelled ? Withdrawal(request, cancellationToken) : request;
            Outcome outcome;
            Exception? cause = null;
            try
            {
                outcome = await partition
                    .AskAsync(request)
                    .WaitAsync(isCancelled ? CancellationToken.None : cancellationToken)
                    .ConfigureAwait(false);
            }
            catch (OperationCanceledException) when (!isCancelled && cancellationToken.IsCancellationRequested)
            {
                // The next round asks the partition to withdraw the call, since the first request may have arrived.
                continue;
            }
            catch (Exception exception) when (MayPass(exception))
            {
                outcome = Outcome.Unavailable(exception.Message);
                cause = exception;
            }

            if (outcome.Kind == OutcomeKind.Waiting)
            {
                // The partition has the call, and answers each few seconds so that no request times out.
                request = request with { Intent = Intent.GoOnWaiting, Arguments = "" };
                lastHeard = Stopwatch.GetTimestamp();
                failures = 0;
                continue;
            }

            if (outcome.Kind != OutcomeKind.Unavailable)
            {
                return outcome;
            }

            if (isCancelled)
            {
                throw new OperationCanceledException(
                    $"The call was cancelled, and the site of {this} could not confirm that it was withdrawn.",
                    cause,
                    cancellationToken);
            }

            await Task.Delay(Repeats.After(++failures), cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (Stopwatch.GetElapsedTime(lastHeard) > patience)
            {
                throw outcome.ErrorType is not null
                    ? RemoteErrors.Rebuild(outcome, null)
                    : new SiteLostException(
                        $"The site of {this} has been unavailable for {patience}, so the call may or may not have been stored. "
                        + $"{outcome.Text}",
                        cause);
            }
        }
    }
}
