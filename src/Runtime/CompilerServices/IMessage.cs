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
}
