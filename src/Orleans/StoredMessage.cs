namespace JoinGen.Orleans;

/// <summary>A message that a durable object has in its store.</summary>
[GenerateSerializer, Immutable, Alias("joingen.stored-message")]
public sealed class StoredMessage
{
    internal StoredMessage()
    {
    }

    /// <summary>The name of the channel that was called.</summary>
    [Id(0)]
    public string Channel { get; internal init; } = "";

    /// <summary>The arguments of the call, as a JSON array.</summary>
    [Id(1)]
    public string Arguments { get; internal init; } = "";

    /// <summary>When it arrived.</summary>
    [Id(2)]
    public DateTimeOffset Arrival { get; internal init; }

    /// <summary>The rule that has taken it and has not ended yet, if any.</summary>
    [Id(3)]
    public string? Rule { get; internal init; }

    /// <summary>Why the running build cannot use it, or what its <see cref="Rule"/> last threw. Null if all is well.</summary>
    [Id(4)]
    public string? Problem { get; internal init; }

    /// <summary>Prints the message as a call, such as <c>Put(3)</c>.</summary>
    public override string ToString() => $"{Channel}({Arguments[1..^1]})";
}
