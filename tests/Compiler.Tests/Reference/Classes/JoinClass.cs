namespace JoinGen.Compiler.Tests.Reference;

/// <summary>How a test makes the order of rule bodies deterministic.</summary>
public enum RunMode
{
    /// <summary>Every rule is <c>Inline</c>, and the class has no options.</summary>
    Inline,

    /// <summary>Rules queue on a scheduler until the script runs them.</summary>
    Scheduler,
}

internal enum ChannelKind
{
    OneWay,
    State,
    AwaitsRelease,
    AwaitsValue,
    BlocksForValue,
}

/// <summary>A join class, as data. Rules are in the order of their declaration.</summary>
internal sealed record JoinClass(string Name, Channel[] Channels, Rule[] Rules, RunMode Mode = RunMode.Inline);

internal sealed record Channel(string Name, Type[] Parameters, ChannelKind Kind = ChannelKind.OneWay, bool IsCancellable = false)
{
    public bool Replies => Kind is not (ChannelKind.OneWay or ChannelKind.State);

    public bool ReturnsValue => Kind is ChannelKind.AwaitsValue or ChannelKind.BlocksForValue;
}

internal sealed record Atom(Channel Channel, params Pattern[] Arguments)
{
    /// <summary>The name after <c>-></c>.</summary>
    public string? ReplyName { get; init; }

    /// <summary>What the rule answers this atom's caller, if that expects a value.</summary>
    public Expression? Answer { get; init; }
}

internal sealed record Rule(string Name, params Atom[] Atoms)
{
    public int Priority { get; init; }

    public Expression? Guard { get; init; }

    public Parameter[] Parameters { get; init; } = [];

    /// <summary>Whether the body starts by logging its arguments. One that does not is simple enough to be folded into matching.</summary>
    public bool Logs { get; init; } = true;

    public Send[] Sends { get; init; } = [];
}

/// <summary>A rule's parameter. One that is narrower than the value it binds must not accept null.</summary>
internal sealed record Parameter(string Name, Type Type, bool AcceptsNull = true);

/// <summary>A one-way call in a rule's body.</summary>
internal sealed record Send(Channel Channel, params Expression[] Arguments);
