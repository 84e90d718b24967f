using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Running;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans;

/// <summary>
/// What any client can do besides calling channels. The generator gives each class's client these methods too, but for those whose
/// name one of its channels has. They are no extension methods here, so that they can never be chosen in place of such a channel.
/// </summary>
public static class JoinClients
{
    private const int LongestId = 256;

    /// <summary>
    /// A client for one-way calls from inside a durable rule. Each is stored with that rule's commit, and then delivered exactly
    /// once, in order. An attempt that throws, or does not commit, sends nothing.
    /// </summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="client">A client of the object to call.</param>
    public static JoinClient<T> OnCommit<T>(JoinClient<T> client)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(client);
        return client.Id is null ? new JoinClient<T>(client.Connection) { SendsOnCommit = true } : throw Both();
    }

    /// <summary>
    /// A client for one request. If the object has taken a call with this id already, it takes no other, and gives the first one's reply.
    /// </summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="client">A client of the object to call.</param>
    /// <param name="id">Any text of 1 to 256 characters.</param>
    public static JoinClient<T> WithId<T>(JoinClient<T> client, string id)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(client);
        ArgumentException.ThrowIfNullOrEmpty(id);
        if (id.Length > LongestId)
        {
            throw new ArgumentException($"An id has at most {LongestId} characters, and this one has {id.Length}.", nameof(id));
        }

        return client.SendsOnCommit ? throw Both() : new JoinClient<T>(client.Connection) { Id = RequestIds.HashOf(id) };
    }

    /// <summary>
    /// Puts back a message that was set aside, or has its failing rule run again now. It does nothing if the message is gone.
    /// </summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="client">A client of the object that has the message.</param>
    /// <param name="message">
    /// One that <see cref="JoinClient{T}.PendingAsync"/> has listed with a <see cref="StoredMessage.Problem"/>.
    /// </param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public static Task RetryAsync<T>(JoinClient<T> client, StoredMessage message, CancellationToken cancellationToken = default)
        where T : class, IDurable => RepairAsync(client, Intent.Retry, message, cancellationToken);

    /// <summary>Removes a message for good. It does nothing if the message is gone.</summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="client">A client of the object that has the message.</param>
    /// <param name="message">
    /// One that <see cref="JoinClient{T}.PendingAsync"/> has listed with a <see cref="StoredMessage.Problem"/>.
    /// </param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public static Task DiscardAsync<T>(JoinClient<T> client, StoredMessage message, CancellationToken cancellationToken = default)
        where T : class, IDurable => RepairAsync(client, Intent.Discard, message, cancellationToken);

    /// <summary>
    /// Removes all that the object has stored, with its reminders and its undelivered calls. Its running rules never commit, and its
    /// waiting callers get <see cref="SiteLostException"/>. The next call starts a new object.
    /// </summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="client">A client of the object.</param>
    /// <param name="cancellationToken">Stops the wait. Some partitions may be gone by then, so call again.</param>
    public static Task DeleteAsync<T>(JoinClient<T> client, CancellationToken cancellationToken = default)
        where T : class, IDurable
    {
        ThrowIfNotPlain(client);
        return client.Connection.DeleteAsync(cancellationToken);
    }

    private static InvalidOperationException Both() =>
        new("A call through OnCommit() is delivered exactly once, and takes no id. Use either OnCommit or WithId.");

    private static Task RepairAsync<T>(JoinClient<T> client, Intent intent, StoredMessage message, CancellationToken cancellationToken)
        where T : class, IDurable
    {
        ThrowIfNotPlain(client);
        ArgumentNullException.ThrowIfNull(message);
        return message.Problem is not null
            ? client.Connection.RepairAsync(intent, message, cancellationToken)
            : throw new ArgumentException($"{message} has no Problem, so it is its object's to match.", nameof(message));
    }

    /// <summary>Whoever writes <c>OnCommit().DeleteAsync()</c> does not mean it to happen now.</summary>
    private static void ThrowIfNotPlain<T>(JoinClient<T> client)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(client);
        if (client.SendsOnCommit || client.Id is not null)
        {
            throw new InvalidOperationException("OnCommit and WithId apply only to the calls of channels. Leave them out here.");
        }
    }
}
