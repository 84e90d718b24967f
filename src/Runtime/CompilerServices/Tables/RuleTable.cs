using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>Describes a join class for inspection and error reports. Matching does not read it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class RuleTable
{
    /// <summary>Makes the table of a class, its rules in rank order.</summary>
    public RuleTable(string className, ChannelRow[] channels, RuleRow[] rules)
    {
        ClassName = className;
        Channels = channels;
        Rules = Array.ConvertAll(rules, row => new JoinRule(this, row));
    }

    internal string ClassName { get; }

    internal ChannelRow[] Channels { get; }

    internal JoinRule[] Rules { get; }
}
