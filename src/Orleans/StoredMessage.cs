namespace JoinGen.Orleans;

/// <summary>
/// A message that a durable object has in its store: one that it has got, or a call through
/// <c>OnCommit()</c> that it has not delivered yet.
/// </summary>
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

    /// <summary>
    /// Why the running build cannot use it, what a rule last threw on it, or why its
    /// <see cref="Recipient"/> has not taken it. Null if all is well.
    /// </summary>
    [Id(4)]
    public string? Problem { get; internal init; }

    /// <summary>The class and the key of the object that an undelivered call is for. Null for the object's own messages.</summary>
    [Id(5)]
    public string? Recipient { get; internal init; }

    /// <summary>The partition that has it, escaped.</summary>
    [Id(6)]
    internal string Address { get; init; } = "";

    [Id(7)]
    internal long Number { get; init; }

    /// <summary>Prints the message as a call, such as <c>Put(3)</c>.</summary>
    public override string ToString() => $"{Channel}({Arguments[1..^1]})";
}
