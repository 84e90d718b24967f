using System.ComponentModel;
using JoinGen.CompilerServices;
using JoinGen.Orleans.Running;

namespace JoinGen.Orleans.CompilerServices;

/// <summary>What the generated code of a durable class and of its client asks of the partition where an object lives.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Sites
{
    /// <summary>Calls a channel of a remote object.</summary>
    public static Task<TReply> CallAsync<T, TReply>(
        JoinClient<T> client,
        int channel,
        object?[] arguments,
        CancellationToken cancellationToken)
        where T : class, IDurable
    {
        ArgumentNullException.ThrowIfNull(client);
        return client.CallAsync<TReply>(T.Description[channel], arguments, cancellationToken);
    }

    /// <summary>
    /// Tells a host of a call that its object makes on itself.
    /// Returns true if the host is a partition, which delivers a message only as its sender commits.
    /// </summary>
    public static bool TakesOver<TMessage>(JoinCore core, TMessage message, bool isPutBack, CancellationToken cancellationToken)
        where TMessage : struct, IMessage
    {
        core.Announce(message, isPutBack, cancellationToken);
        return core.Host is DurablePartition;
    }

    /// <summary>The exception for an object that waits for its own reply.</summary>
    public static Exception CannotWait(JoinCore core, int channel) =>
        new InvalidOperationException(
            $"{core.Table.ClassName} is durable, and cannot wait for its own channel {core.Table.Channels[channel].Name}: what a rule "
            + "sends arrives only when the rule has ended.");

    /// <summary>Whether the object's stored messages are being put back.</summary>
    public static bool IsLoading(JoinCore core) => core.Host is DurablePartition { IsLoading: true };

    /// <summary>Whether it is too late to refuse a message.</summary>
    public static bool IsAccepted(object? tag) => tag is Entry { IsAccepted: true };

    /// <summary>Whether a message is one that a rule had borrowed.</summary>
    public static bool IsReturning(object? tag) => tag is Entry { IsReturning: true };

    /// <summary>Whether the object lives at a partition, and is not an ordinary one of the same class.</summary>
    public static bool IsInSite(JoinCore core) => core.Host is DurablePartition;
}
