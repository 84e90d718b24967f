namespace JoinGen.Model.Rules;

/// <summary>What the caller of a channel does.</summary>
internal enum CallKind
{
    GoesOn,
    Blocks,
    AwaitsValueTask,
    AwaitsTask,
}

/// <summary>A <c>[Join]</c> method, or a member that holds an open channel.</summary>
/// <param name="Name">The method's name.</param>
/// <param name="Signature">The head of its implementing declaration, or null if it cannot have one.</param>
/// <param name="Parameters">The parts of a message.</param>
/// <param name="Token">The name of a last <c>CancellationToken</c> parameter, which is no part of it.</param>
/// <param name="Call">What the caller does.</param>
/// <param name="ReplyType">Null if the caller expects no value.</param>
/// <param name="IsStatic">Whether it is a multimethod.</param>
/// <param name="IsState">Whether it carries the object's state.</param>
/// <param name="Limit">The most messages that may be pending.</param>
/// <param name="Documentation">The XML of the user's comment on it.</param>
/// <param name="HasOtherAttributes">Whether it may have a <c>MethodImpl</c> of its own, which cannot be given twice.</param>
internal sealed record Channel(
    string Name,
    string? Signature,
    EquatableArray<Parameter> Parameters,
    string? Token,
    CallKind Call,
    TypeName? ReplyType,
    bool IsStatic,
    bool IsState,
    int? Limit,
    string Documentation,
    bool HasOtherAttributes)
{
    /// <summary>Null for a <c>[Join]</c> method.</summary>
    public OpenChannel? Open { get; init; }

    /// <summary>Each place outside the constructors that sends this state. Empty if they are not all known.</summary>
    public EquatableArray<StateSender> Senders { get; init; } = [];

    public bool IsDurable { get; init; }

    /// <summary>The position of the parameter for each of whose values the state or the limit counts.</summary>
    public int? Key { get; init; }

    /// <summary>The member that gives the limit, in place of <see cref="Limit"/>.</summary>
    public Member? LimitFrom { get; init; }

    public FullMode FullMode { get; init; }

    /// <summary>Whether it has a limit of its own. That of a state channel goes without saying.</summary>
    public bool HasLimit => !IsState && (Limit is not null || LimitFrom is not null);

    public bool Drops => FullMode is FullMode.DropOldest or FullMode.DropWrite;

    /// <summary>Whether it is one-way, although its sender awaits a task.</summary>
    public bool WaitsForRoom => FullMode == FullMode.Wait;

    /// <summary>A remote caller can always withdraw, whether or not the method has a token.</summary>
    public bool CanBeWithdrawn => Token is not null || (IsDurable && Replies);

    public bool Replies => Call != CallKind.GoesOn && !WaitsForRoom;
}

/// <summary>A member that holds a <c>JoinChannel</c>, the code of its message type if it has one, and whether that is a tuple.</summary>
internal sealed record OpenChannel(Member Member, string? Payload, bool Spreads);

internal sealed record Parameter(string Name, TypeName Type);

/// <summary>A send of a state in the body of a method, and whether it is the last thing that the method does.</summary>
internal sealed record StateSender(string Method, bool IsLast);
