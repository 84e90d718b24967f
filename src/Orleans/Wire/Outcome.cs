namespace JoinGen.Orleans.Wire;

internal enum OutcomeKind
{
    /// <summary>The text is the reply as JSON, if there is one.</summary>
    Done,

    /// <summary>The text is an exception's message.</summary>
    Failed,
    Withdrawn,

    /// <summary>The partition that knew the waiting call is gone. With a text, making the call again would not help.</summary>
    Lost,
    Waiting,

    /// <summary>Ask again. The text says why. With an error type, that is what to throw when patience ends.</summary>
    Unavailable,
}

/// <summary>A partition's answer. It throws nothing of its own, so an exception always means trouble on the way.</summary>
[GenerateSerializer, Immutable, Alias("joingen.outcome")]
internal readonly record struct Outcome([property: Id(0)] OutcomeKind Kind, [property: Id(1)] string? Text = null)
{
    [Id(2)]
    public string? ErrorType { get; init; }

    [Id(3)]
    public string? StackTrace { get; init; }

    [Id(4)]
    public StoredMessage[]? Messages { get; init; }

    /// <summary>For an outbox: the number of its last call that is stored here. The text then says why the next is not.</summary>
    [Id(5)]
    public long LastTaken { get; init; }

    public static Outcome Unavailable(string reason) => new(OutcomeKind.Unavailable, reason);

    /// <summary>This silo's build cannot serve the call, and another may.</summary>
    public static Outcome NeedsOtherBuild(string reason) =>
        RemoteErrors.Describe(new InvalidOperationException(reason)) with { Kind = OutcomeKind.Unavailable };
}
