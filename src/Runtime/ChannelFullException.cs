using JoinGen.CompilerServices;

namespace JoinGen;

/// <summary>A call would have left more messages pending than its channel allows. The call changed nothing.</summary>
public sealed class ChannelFullException : InvalidOperationException
{
    internal ChannelFullException(string message)
        : base(message)
    {
    }

    internal static ChannelFullException Of(RuleTable table, int channel, int limit) => new(table.Channels[channel].IsState
        ? $"{table.ClassName}.{table.Channels[channel].Name} is a state channel and already has a "
            + $"message{(table.Channels[channel].HasKey ? " for this key" : "")}. Only the rule that took it may send it again."
        : $"{table.ClassName}.{table.Channels[channel].Name} is at its limit of {limit} pending "
            + $"messages{(table.Channels[channel].HasKey ? " for this key" : "")}.");
}
