using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A channel's generated message struct, as inspection and error reports see it. Matching never uses this interface.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IMessage
{
    /// <summary>The channel's index in the <see cref="RuleTable"/>.</summary>
    int Channel { get; }

    /// <summary>Who waits for the reply, on a replying channel.</summary>
    Waiter? Caller => null;

    /// <summary>Boxes the arguments of the call.</summary>
    object?[] GetArguments();

    /// <summary>Boxes the values that the message gives to the keys of an atom on its channel. Null if it does not fit the atom.</summary>
    object?[]? GetKeys(int rule, int atom) => [];
}
