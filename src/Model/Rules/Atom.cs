namespace JoinGen.Model.Rules;

internal enum AtomKind
{
    Take,
    Read,
    Absence,

    /// <summary>It takes its messages, and they come back when the rule ends.</summary>
    Borrow,

    /// <summary>An absence on a state channel, whose key the rule then holds.</summary>
    Claim,
}

/// <summary>
/// What each kind of atom means. No switch here has a default, so the compiler names each one that a new kind must be added to.
/// </summary>
internal static class AtomKinds
{
    /// <summary>Whether its messages leave their channel when the rule fires.</summary>
    public static bool Takes(this AtomKind kind) => kind switch
    {
        AtomKind.Take or AtomKind.Borrow => true,
        AtomKind.Read or AtomKind.Absence or AtomKind.Claim => false,
    };

    /// <summary>Whether it holds while messages are missing, and so has none of its own.</summary>
    public static bool IsNegative(this AtomKind kind) => kind switch
    {
        AtomKind.Absence or AtomKind.Claim => true,
        AtomKind.Take or AtomKind.Read or AtomKind.Borrow => false,
    };

    /// <summary>What comes before the channel's name in a pattern.</summary>
    public static string Prefix(this AtomKind kind) => kind switch
    {
        AtomKind.Take => "",
        AtomKind.Read => "?",
        AtomKind.Absence or AtomKind.Claim => "!",
        AtomKind.Borrow => "using ",
    };
}

/// <summary>One channel in a pattern.</summary>
/// <param name="Kind">Whether it is plain, or has a <c>?</c>, a <c>!</c> or a <c>using</c>.</param>
/// <param name="Channel">The channel's index in the class.</param>
/// <param name="Arguments">One for each parameter of the channel.</param>
/// <param name="Size">Null unless it is a group.</param>
/// <param name="Delay">The ticks after <c>after</c>, if any.</param>
/// <param name="ReplyName">The name after <c>-&gt;</c>, if any.</param>
/// <param name="Text">As written, on one line and without its <c>-&gt;</c>.</param>
internal sealed record Atom(
    AtomKind Kind,
    int Channel,
    EquatableArray<Pattern> Arguments,
    GroupSize? Size,
    Amount? Delay,
    string? ReplyName,
    string Text)
{
    /// <summary>The variable that stands for the caller's token, if any.</summary>
    public string? TokenName { get; init; }

    /// <summary>Whether it is offered only the oldest message that fits its pattern and its shared variables.</summary>
    public bool IsOldest { get; init; }

    /// <summary>Whether it takes exactly one message, any that fits, at once.</summary>
    public bool IsPlain => Kind.Takes() && Size is null && Delay is null && !IsOldest;

    /// <summary>Whether a match is sure to have a message for it.</summary>
    public bool IsRequired => !Kind.IsNegative() && Size?.Least is not { Member: null, Constant: 0 };

    public IEnumerable<Pattern> AllPatterns => Arguments.SelectMany(argument => argument.SelfAndParts());
}

/// <summary>The bounds of a group. <c>Most</c> is null if there is no upper one.</summary>
internal sealed record GroupSize(Amount Least, Amount? Most);

/// <summary>A size or a duration: a constant, unless it has a member.</summary>
internal sealed record Amount(long Constant, Member? Member = null);
