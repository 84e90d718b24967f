namespace JoinGen.Compiler.Tests.Reference;

/// <summary>How a test makes the order of rule bodies deterministic.</summary>
public enum RunMode
{
    /// <summary>Every rule is <c>Inline</c>, and the class has no scheduler.</summary>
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

internal enum AtomKind
{
    Take,
    Read,
    Absence,
    Borrow,
}

/// <summary>A join class, as data. Rules are in the order of their declaration.</summary>
internal sealed record JoinClass(string Name, Channel[] Channels, Rule[] Rules, RunMode Mode = RunMode.Inline)
{
    public bool Drops => Channels.Any(channel => channel.FullMode != JoinFullMode.Throw || channel.IsLeftToCallers);

    /// <summary>Each time that a message may have to wait.</summary>
    public TimeSpan[] Delays { get; } = [.. Rules.SelectMany(rule => rule.Atoms).SelectMany(atom => atom.Delays).Distinct()];
}

internal sealed record Channel(string Name, Type[] Parameters, ChannelKind Kind = ChannelKind.OneWay, bool IsCancellable = false, int? Limit = null)
{
    /// <summary>Whether it is a member that holds a <c>JoinChannel</c>.</summary>
    public bool IsOpen { get; init; }

    /// <summary>Whether its state or its limit counts for each value of its first parameter.</summary>
    public bool IsKeyed { get; init; }

    public JoinFullMode FullMode { get; init; }

    /// <summary>Whether its limit is read from <see cref="Member.Batch"/>.</summary>
    public bool ReadsLimit { get; init; }

    /// <summary>Whether it is a state that no rule sends, so that a script may send it at any moment.</summary>
    public bool IsLeftToCallers { get; init; }

    public bool Replies => Kind is not (ChannelKind.OneWay or ChannelKind.State);

    public bool ReturnsValue => Kind is ChannelKind.AwaitsValue or ChannelKind.BlocksForValue;
}

internal sealed record Atom(Channel Channel, params Pattern[] Arguments)
{
    public AtomKind Kind { get; init; }

    public bool IsOldest { get; init; }

    public GroupSize? Size { get; init; }

    public Amount<TimeSpan>? Delay { get; init; }

    /// <summary>The argument whose variable follows <c>after</c>, in place of <see cref="Delay"/>'s own text.</summary>
    public int? DelayArgument { get; init; }

    public TimeSpan[] Delays => DelayArgument is not null ? RandomCalls.Durations : Delay is null ? [] : [Delay.Value];

    /// <summary>Whether it names its caller's token, on which the rule's body then stops.</summary>
    public bool NamesToken { get; init; }

    /// <summary>Whether every match has a message for this atom.</summary>
    public bool IsRequired => Kind != AtomKind.Absence && Size is not { Least.Value: 0 };

    public bool IsGroup => Kind != AtomKind.Absence && Size is not null;

    public bool IsClaim => Kind == AtomKind.Absence && Channel.Kind == ChannelKind.State;

    public bool Takes => Kind is AtomKind.Take or AtomKind.Borrow;

    public bool HasCallers => Kind == AtomKind.Take && Channel.Replies;

    /// <summary>The name after <c>-></c>.</summary>
    public string? ReplyName { get; init; }

    /// <summary>What the rule answers this atom's caller, if that expects a value. Named replies to a group count up from it.</summary>
    public Expression? Answer { get; init; }
}

/// <summary>A size or a duration, written out or read from a member.</summary>
internal sealed record Amount<T>(T Value, Member? Member = null)
{
    public Amount(Member member)
        : this((T)member.Value, member)
    {
    }
}

internal sealed record GroupSize(Amount<int> Least, Amount<int>? Most);

internal sealed record Rule(string Name, params Atom[] Atoms)
{
    public int Priority { get; init; }

    public Expression? Guard { get; init; }

    /// <summary>The keys of its orderby, which are numbers.</summary>
    public (Expression Key, bool IsDescending)[] Order { get; init; } = [];

    public Parameter[] Parameters { get; init; } = [];

    /// <summary>Whether the body starts by logging its arguments. One that does not is simple enough to be folded into matching.</summary>
    public bool Logs { get; init; } = true;

    public Send[] Sends { get; init; } = [];

    /// <summary>In a net, the index of the object whose rule it is.</summary>
    public int Owner { get; init; }

    /// <summary>In a net, whether two of its atoms reach one channel through different members.</summary>
    public bool JoinsAliases { get; init; }

    /// <summary>Whether a chain of rules ties it to an open channel, so that it may meet the rules of any class.</summary>
    public bool MeetsOtherClasses { get; init; }

    public bool NamesToken => Atoms.Any(atom => atom.NamesToken);

    public bool NamesOpenChannel => Atoms.Any(atom => atom.Channel.IsOpen);
}

/// <summary>A rule's parameter. One that is narrower than the value it binds must not accept null. One that collects is a list of its type.</summary>
internal sealed record Parameter(string Name, Type Type, bool AcceptsNull = true, bool Collects = false);

/// <summary>A one-way call in a rule's body.</summary>
internal sealed record Send(Channel Channel, params Expression[] Arguments);
