using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>A channel in a <see cref="RuleTable"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ChannelRow(string name, bool isState = false, bool isStatic = false, bool isOpen = false, bool needsAttach = false)
{
    /// <summary>The position of the argument for each of whose values the state or the limit counts. Otherwise -1.</summary>
    public int Key { get; init; } = -1;

    /// <summary>Whether its senders wait for room.</summary>
    public bool WaitsForRoom { get; init; }

    internal bool HasKey => Key >= 0;

    internal string Name => name;

    internal bool IsState => isState;

    internal bool IsStatic => isStatic;

    internal bool IsOpen => isOpen;

    internal bool NeedsAttach => needsAttach;
}
