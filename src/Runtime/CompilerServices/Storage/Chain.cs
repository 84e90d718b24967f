using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>The two ends of a list of slots.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Chain
{
    internal int First;
    internal int Last;
    internal int Count;
}
