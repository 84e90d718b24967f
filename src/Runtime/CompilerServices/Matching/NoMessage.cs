using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>Stands in a failure report for a message that has left and whose key is being looked up.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct NoMessage : IMessage
{
    int IMessage.Channel => -1;

    object?[] IMessage.GetArguments() => [];
}
