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
    internal JoinClient(IGrainFactory grains, string key, TimeSpan? patience) => Proxy = new Proxy(T.Description, grains, key, patience);

    /// <summary>Tells the object from the others of its class.</summary>
    public string Key => Proxy.Key;

    internal Proxy Proxy { get; }

    /// <summary>Lists the stored messages: those with a <see cref="StoredMessage.Problem"/> first, then each partition's from the oldest.</summary>
    /// <param name="most">How many to list, at most.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    /// <exception cref="SiteLostException">The object cannot be reached.</exception>
    public Task<IReadOnlyList<StoredMessage>> PendingAsync(int most = 1000, CancellationToken cancellationToken = default) => Proxy.ListAsync(most, cancellationToken);

    /// <summary>Whether both clients call the same object.</summary>
    /// <param name="other">Another client.</param>
    public bool Equals(JoinClient<T>? other) => Key == other?.Key;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as JoinClient<T>);

    /// <inheritdoc/>
    public override int GetHashCode() => Key.GetHashCode(StringComparison.Ordinal);

    /// <summary>Names the class and the key.</summary>
    public override string ToString() => Proxy.ToString();
}
