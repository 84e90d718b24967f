using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A message that its channel has no room for yet, and the sender that waits with it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct WaitingSender<T>(T message, Waiter<NoValue> caller, int entry) : IMessage
    where T : struct, IMessage
{
    /// <summary>The message.</summary>
    public T Message { get; } = message;

    /// <summary>The sender.</summary>
    public Waiter<NoValue> Caller { get; } = caller;

    /// <summary>The entry of the message's key, if the limit counts for each key.</summary>
    public int Entry { get; } = entry;

    int IMessage.Channel => Message.Channel;

    Waiter? IMessage.Caller => Caller;

    object?[] IMessage.GetArguments() => Message.GetArguments();

    // No rule can have the message yet.
    object?[]? IMessage.GetKeys(int rule, int atom) => null;
}
