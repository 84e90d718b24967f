using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A channel in a <see cref="RuleTable"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ChannelRow(string name, bool isState = false, bool isStatic = false, bool isOpen = false, bool needsAttach = false)
{
    internal string Name => name;

    internal bool IsState => isState;

    internal bool IsStatic => isStatic;

    internal bool IsOpen => isOpen;

    internal bool NeedsAttach => needsAttach;
}
