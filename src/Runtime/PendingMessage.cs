using JoinGen.CompilerServices;
using JoinGen.Inspection;

namespace JoinGen;

/// <summary>A copy of one message, for inspection.</summary>
public sealed class PendingMessage
{
    internal PendingMessage(RuleTable table, IMessage source)
    {
        Table = table;
        Source = source;
        Arguments = source.GetArguments();
    }

    /// <summary>The name of the channel that was called.</summary>
    public string Channel => Table.Channels[Source.Channel].Name;

    /// <summary>The arguments of the call, without its <see cref="CancellationToken"/>.</summary>
    public IReadOnlyList<object?> Arguments { get; }

    internal RuleTable Table { get; }

    internal IMessage Source { get; }

    internal bool IsState => Table.Channels[Source.Channel].IsState;

    /// <summary>Prints the message as a call, such as <c>Put(3)</c>.</summary>
    public override string ToString() => $"{Channel}({string.Join(", ", Arguments.Select(ValueText.Of))})";
}
