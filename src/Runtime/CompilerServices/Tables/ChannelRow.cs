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

    /// <summary>
    /// The position of an argument such that calls with different values of it never meet in a rule or a limit. Otherwise -1.
    /// </summary>
    public int SplitBy { get; init; } = -1;

    /// <summary>Whether matching a call looks at nothing but the values of primitive arguments.</summary>
    public bool IsSelfContained { get; init; }

    internal bool HasKey => Key >= 0;

    internal string Name => name;

    internal bool IsState => isState;

    internal bool IsStatic => isStatic;

    internal bool IsOpen => isOpen;

    internal bool NeedsAttach => needsAttach;
}
