using JoinGen.Orleans.Calling;
using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans;

/// <summary>
/// Calls one object of a <see cref="DurableAttribute">durable</see> class, wherever it lives. The generator writes its
/// methods. It is safe for any number of threads, and may itself be sent in a message.
/// </summary>
/// <typeparam name="T">The class.</typeparam>
public sealed class JoinClient<T> : IEquatable<JoinClient<T>>
    where T : class, IDurable
{
    internal JoinClient(IConnection connection) => Connection = connection;

    /// <summary>Tells the object from the others of its class.</summary>
    public string Key => Connection.Key;

    internal IConnection Connection { get; }

    /// <summary>The hash of the id that its calls carry, if they do.</summary>
    internal string? Id { get; init; }

    internal bool SendsOnCommit { get; init; }

    /// <summary>
    /// Lists the stored messages and the undelivered calls: those with a
    /// <see cref="StoredMessage.Problem"/> first, then each partition's from the oldest.
    /// </summary>
    /// <param name="most">How many to list, at most.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    /// <exception cref="SiteLostException">The object cannot be reached.</exception>
    public Task<IReadOnlyList<StoredMessage>> PendingAsync(int most = 1000, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(most);
        return Connection.ListAsync(most, cancellationToken);
    }

    /// <summary>Whether both clients call the same object.</summary>
    /// <param name="other">Another client.</param>
    public bool Equals(JoinClient<T>? other) => Key == other?.Key;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as JoinClient<T>);

    /// <inheritdoc/>
    public override int GetHashCode() => Key.GetHashCode(StringComparison.Ordinal);

    /// <summary>Names the class and the key.</summary>
    public override string ToString() => $"{T.Description.Name} \"{Key}\"";

    internal Task<TReply> CallAsync<TReply>(DurableChannel channel, object?[] arguments, CancellationToken cancellationToken)
    {
        if (!SendsOnCommit)
        {
            return Connection.CallAsync<TReply>(channel, arguments, Id, cancellationToken);
        }

        // These throw at once, since a rule need not await a task that is always complete.
        if (channel.Reply is not null)
        {
            throw new InvalidOperationException(
                $"{channel.Name} has a reply, and a call through OnCommit() leaves only when its rule has ended. "
                + "Use a one-way channel, and have the answer sent back on another.");
        }

        cancellationToken.ThrowIfCancellationRequested();
        Connection.SendOnCommit(channel, arguments);
        return Task.FromResult<TReply>(default!);
    }
}
