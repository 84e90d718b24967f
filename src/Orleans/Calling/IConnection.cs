using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Calling;

/// <summary>A client's way to its object: across a cluster, or to an ordinary object in a test.</summary>
internal interface IConnection
{
    string Key { get; }

    /// <summary>Calls a channel. The id, if there is one, is the hash of the caller's.</summary>
    Task<TReply> CallAsync<TReply>(DurableChannel channel, object?[] arguments, string? id, CancellationToken cancellationToken);

    /// <summary>Hands a one-way call to the rule that is running.</summary>
    void SendOnCommit(DurableChannel channel, object?[] arguments);

    Task<IReadOnlyList<StoredMessage>> ListAsync(int most, CancellationToken cancellationToken);

    /// <summary>Retries or discards a message.</summary>
    Task RepairAsync(Intent intent, StoredMessage message, CancellationToken cancellationToken);

    Task DeleteAsync(CancellationToken cancellationToken);
}
