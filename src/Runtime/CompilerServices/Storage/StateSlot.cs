using System.ComponentModel;
using System.Diagnostics;

namespace JoinGen.CompilerServices;

/// <summary>The one message of a state channel.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct StateSlot<T>
    where T : struct
{
    /// <summary>The message, while it is pending.</summary>
    public T Message;

    /// <summary>The arrival number of the message last sent, pending or taken.</summary>
    public long Age;

    /// <summary>Whether the message is there.</summary>
    public bool IsPending { readonly get; private set; }

    /// <summary>Whether a rule took the message, and it has not been sent since.</summary>
    public readonly bool IsOwed => !IsPending && Age != 0;

    /// <summary>Whether the message of that age was taken, and none has been sent since.</summary>
    public readonly bool IsOwedSince(long age) => !IsPending && Age == age;

    /// <summary>Stores the message.</summary>
    public void Put(in T message, long age)
    {
        Message = message;
        Age = age;
        IsPending = true;
    }

    /// <summary>Removes the message.</summary>
    public T Take()
    {
        Debug.Assert(IsPending, "The state has been taken already.");
        T message = Message;
        Message = default;
        IsPending = false;
        return message;
    }
}
