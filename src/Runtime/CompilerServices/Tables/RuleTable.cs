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

    /// <summary>Whether a channel's messages are meant to stay, as states and permits are, so that they are no backlog.</summary>
    internal bool IsStock(int channel) => Channels[channel].IsState
        || ((HasUse(channel, AtomUse.Borrow) || HasUse(channel, AtomUse.Read)) && !HasUse(channel, AtomUse.Take));

    private bool HasUse(int channel, AtomUse use) =>
        Rules.Any(rule => rule.Row.Atoms.Any(atom => atom.Channel == channel && atom.Use == use));
}
