using System.Reflection;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Calling;

/// <summary>Calls the channels of an ordinary object. Its awaits keep their context, which is how the explorer stays in control.</summary>
internal sealed class LocalConnection(DurableClass type, string key, Payloads payloads) : IConnection
{
    private readonly Dictionary<string, (long Fingerprint, Task<object?> Reply)> ids = [];

    public string Key => key;

    public object? Target { get; set; }

    private object Added =>
        Target ?? throw new InvalidOperationException($"There is no local object for {this}. Call LocalObjects.Add for it first.");

    public async Task<TReply> CallAsync<TReply>(
        DurableChannel channel,
        object?[] arguments,
        string? id,
        CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Task<object?> call = id is null
            ? InvokeAsync(channel, arguments, cancellationToken)
            : InvokeOnceAsync(channel, arguments, id, cancellationToken);
        return await call is TReply reply ? reply : default!;
    }

    public void SendOnCommit(DurableChannel channel, object?[] arguments) => Invoke(channel, arguments, CancellationToken.None);

    public Task<IReadOnlyList<StoredMessage>> ListAsync(int most, CancellationToken cancellationToken)
    {
        IEnumerable<StoredMessage> oneWay =
            from message in Target is null ? [] : Joins.Of(Target).Pending()
            let channel = type[message.Source.Channel]
            where channel.Reply is null
            select new StoredMessage { Channel = channel.Name, Arguments = payloads.Write(channel, [.. message.Arguments]) };
        return Task.FromResult<IReadOnlyList<StoredMessage>>([.. oneWay.Take(most)]);
    }

    public Task RepairAsync(Intent intent, StoredMessage message, CancellationToken cancellationToken) =>
        throw new ArgumentException($"The message is not one of {this}, which is local and sets nothing aside.", nameof(message));

    public Task DeleteAsync(CancellationToken cancellationToken)
    {
        object? deleted = Target;
        Target = null;
        lock (ids)
        {
            ids.Clear();
        }

        // Not awaited: a rule may delete its own object, and closing waits for that rule.
        if (deleted is not null)
        {
            _ = Joins.Of(deleted).CloseAsync();
        }

        return Task.CompletedTask;
    }

    public override string ToString() => $"{type.Name} \"{key}\"";

    private object? Invoke(DurableChannel channel, object?[] arguments, CancellationToken cancellationToken)
    {
        MethodInfo method = ChannelShapes.MethodOf(type, channel);
        object?[] all = method.GetParameters().Length > arguments.Length ? [.. arguments, cancellationToken] : arguments;
        return method.Invoke(Added, BindingFlags.DoNotWrapExceptions, binder: null, all, culture: null);
    }

    private async Task<object?> InvokeAsync(DurableChannel channel, object?[] arguments, CancellationToken cancellationToken)
    {
        if (Invoke(channel, arguments, cancellationToken) is not { } result)
        {
            return null;
        }

        Task call = result as Task ?? (Task)result.GetType().GetMethod(nameof(ValueTask.AsTask))!.Invoke(result, null)!;
        await call;
        return channel.Reply == typeof(void) ? null : call.GetType().GetProperty(nameof(Task<>.Result))!.GetValue(call);
    }

    private async Task<object?> InvokeOnceAsync(DurableChannel channel, object?[] arguments, string id, CancellationToken cancellationToken)
    {
        long fingerprint = RequestIds.FingerprintOf(channel.StoredName, payloads.Write(channel, arguments));
        var own = new TaskCompletionSource<object?>();
        (long Fingerprint, Task<object?> Reply) first;
        lock (ids)
        {
            ids.TryAdd(id, (fingerprint, own.Task));
            first = ids[id];
        }

        // Of the calls that race with one id, the first to be listed is made, and the others get its reply.
        if (first.Reply != own.Task)
        {
            return first.Fingerprint == fingerprint ? await first.Reply : throw RequestIds.Reused();
        }

        Task<object?> call = InvokeAsync(channel, arguments, cancellationToken);
        await ((Task)call).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (call.IsCanceled || call.Exception?.InnerException is ChannelFullException or UnmatchedCallException)
        {
            // It was not taken, so its id is still free.
            lock (ids)
            {
                ids.Remove(id);
            }
        }

        own.SetFromTask(call);
        return await own.Task;
    }
}
