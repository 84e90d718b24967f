using System.Runtime.CompilerServices;
using JoinGen.CompilerServices;

namespace JoinGen;

/// <summary>
/// A one-way channel without data that is a value: whoever holds it can send on it, or name it in a rule and
/// <see cref="Joins.Attach"/> that rule. A message waits until some attached rule takes it.
/// </summary>
/// <param name="name">What <see cref="JoinView.Pending"/> and the explorer call its messages.</param>
public sealed class JoinChannel(string name = "Send") : IJoinObject
{
    private readonly Hub<NoValue> hub = new(name);

    JoinCore IJoinObject.Core => hub.Core;

    /// <summary>Leaves a message.</summary>
    public void Send() => hub.Send(default);
}

/// <summary>
/// A one-way channel that is a value: whoever holds it can send on it, or name it in a rule and <see cref="Joins.Attach"/>
/// that rule. A message waits until some attached rule takes it.
/// </summary>
/// <typeparam name="T">The message. A tuple spreads over the arguments of an atom.</typeparam>
/// <param name="name">What <see cref="JoinView.Pending"/> and the explorer call its messages.</param>
public sealed class JoinChannel<T>(string name = "Send") : IJoinObject
{
    private readonly Hub<T> hub = new(name);

    JoinCore IJoinObject.Core => hub.Core;

    /// <summary>Leaves a message.</summary>
    /// <param name="message">Its data.</param>
    public void Send(T message) => hub.Send(message);
}

/// <summary>
/// A replying channel that is a value: whoever holds it can call it, or name it in a rule and <see cref="Joins.Attach"/> that
/// rule. A caller waits until some attached rule takes its message, even if none fits yet.
/// </summary>
/// <typeparam name="T">The message. A tuple spreads over the arguments of an atom, and <see cref="ValueTuple"/> over none.</typeparam>
/// <typeparam name="TReply">The reply.</typeparam>
/// <param name="name">What <see cref="JoinView.Pending"/> and the explorer call its messages.</param>
public sealed class JoinChannel<T, TReply>(string name = "Call") : IJoinObject
{
    private readonly CallHub<T, TReply> hub = new(name);

    JoinCore IJoinObject.Core => hub.Core;

    /// <summary>Leaves a message and awaits the reply.</summary>
    /// <param name="message">Its data.</param>
    /// <param name="cancellationToken">Withdraws the message if no rule has taken it yet.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueTask<TReply> CallAsync(T message, CancellationToken cancellationToken = default) =>
        hub.CallAsync(message, cancellationToken);
}
