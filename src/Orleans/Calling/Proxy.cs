using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Calling;

/// <summary>Sends an object's calls to the grain of their partition, and repeats each until the grain has had the last word on it.</summary>
internal sealed class Proxy
{
    /// <summary>Half the time for which a site remembers a call, so that no repeat can outlive the memory of it.</summary>
    public static readonly TimeSpan MostPatience = TimeSpan.FromMinutes(30);

    private const int LongestKey = 256;

    private static readonly TimeSpan UsualPatience = TimeSpan.FromMinutes(2);
    private static readonly Backoff Repeats = new(TimeSpan.FromMilliseconds(25), TimeSpan.FromSeconds(1));

    private readonly DurableClass type;
    private readonly IGrainFactory grains;
    private readonly Payloads payloads;
    private readonly TimeSpan patience;
    private RemotePartition?[]? sites;

    public Proxy(DurableClass type, IGrainFactory grains, string key, TimeSpan? patience)
    {
        ArgumentNullException.ThrowIfNull(grains);
        ArgumentNullException.ThrowIfNull(key);
        (this.type, this.grains, this.patience, payloads) = (type, grains, patience ?? UsualPatience, Payloads.For(grains));
        ArgumentOutOfRangeException.ThrowIfLessThan(this.patience, TimeSpan.Zero, nameof(patience));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(this.patience, MostPatience, nameof(patience));
        Key = key.Length <= LongestKey ? key : throw new ArgumentException($"A key has at most {LongestKey} characters, and this one has {key.Length}.", nameof(key));
    }

    public string Key { get; }

    public async Task<TReply> CallAsync<TReply>(DurableChannel channel, object?[] arguments, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        string json = payloads.Write(channel, arguments);
        int partition = PartitionAddress.PartitionOf(type, channel, arguments);
        var lane = Lane.Rent(HashCode.Combine(type, Key, partition));
        var request = new Attempt(Intent.Start, type.Partitions, lane.Name, lane.NextCall(), channel.StoredName, json);
        Outcome outcome = await AskAsync(partition, request, cancellationToken).ConfigureAwait(false);

        // Not in a finally: a lane whose call may still arrive is never used again.
        lane.Return();
        return outcome.Kind switch
        {
            OutcomeKind.Done => outcome.Text is null ? default! : (TReply)payloads.ReadReply(channel, outcome.Text)!,
            OutcomeKind.Withdrawn when cancellationToken.IsCancellationRequested => throw new OperationCanceledException(cancellationToken),
            OutcomeKind.Failed => throw RemoteErrors.Rebuild(outcome, () => new PendingMessage(type.Table, channel.Make(arguments, null))),
            OutcomeKind.Withdrawn => throw new SiteLostException($"The site of {this} lost touch with this caller of {channel.StoredName}, and withdrew its call."),
            _ => throw new SiteLostException($"The site of {this} stopped before it had answered this call of {channel.StoredName}. Its stored messages are safe, and the call may be made again."),
        };
    }

    public async Task<IReadOnlyList<StoredMessage>> ListAsync(int most, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(most);
        Outcome[] lists = await Task.WhenAll(Enumerable.Range(0, type.Partitions).Select(partition => AskAsync(partition, new Attempt(Intent.List, type.Partitions, Number: most), cancellationToken).AsTask())).ConfigureAwait(false);
        return [.. lists.SelectMany(list => list.Messages ?? throw RemoteErrors.Rebuild(list, null)).OrderBy(message => message.Problem is null).Take(most)];
    }

    public override string ToString() => $"{type.Name} \"{Key}\"";

    private static bool MayPass(Exception exception) => exception is TimeoutException or OrleansException or IOException or SocketException or OperationCanceledException;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<Outcome> AskAsync(int partition, Attempt request, CancellationToken cancellationToken)
    {
        RemotePartition site = (sites ??= new RemotePartition?[type.Partitions])[partition] ??= new PartitionAddress(type.Name, partition, Key).In(grains);
        long lastHeard = Stopwatch.GetTimestamp();
        int failures = 0;
        while (true)
        {
            // Only the site knows whether a rule has taken a cancelled call.
            bool isCancelled = cancellationToken.IsCancellationRequested;
            request = !isCancelled ? request : request.Intent == Intent.List ? throw new OperationCanceledException(cancellationToken) : request with { Intent = Intent.Withdraw };
            (Outcome outcome, Exception? cause) = (default, null);
            try
            {
                outcome = await site.AskAsync(request).WaitAsync(isCancelled ? CancellationToken.None : cancellationToken).ConfigureAwait(false);
            }
            catch (OperationCanceledException) when (!isCancelled && cancellationToken.IsCancellationRequested)
            {
                continue;
            }
            catch (Exception exception) when (MayPass(exception))
            {
                (outcome, cause) = (Outcome.Unavailable(exception.Message), exception);
            }

            if (outcome.Kind == OutcomeKind.Waiting)
            {
                request = request with { Intent = Intent.GoOnWaiting, Arguments = "" };
                lastHeard = Stopwatch.GetTimestamp();
                failures = 0;
            }
            else if (outcome.Kind != OutcomeKind.Unavailable)
            {
                return outcome;
            }
            else if (isCancelled)
            {
                throw new OperationCanceledException($"The call was cancelled, and the site of {this} could not confirm that it was withdrawn.", cause, cancellationToken);
            }
            else
            {
                await Task.Delay(Repeats.After(++failures), cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (Stopwatch.GetElapsedTime(lastHeard) > patience)
                {
                    throw outcome.ErrorType is not null
                        ? RemoteErrors.Rebuild(outcome, null)
                        : new SiteLostException($"The site of {this} has been unavailable for {patience}, so the call may or may not have been stored. {outcome.Text}", cause);
                }
            }
        }
    }
}
