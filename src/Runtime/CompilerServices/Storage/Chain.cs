using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>The head of a list of slots.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Chain
{
    internal int First;
    internal int Count;
}
