namespace JoinGen.Orleans.Wire;

/// <summary>The one grain behind all durable classes: Orleans's generator cannot see an interface that ours writes.</summary>
[Alias("joingen.site")]
internal interface ISiteGrain : IGrainWithStringKey
{
    /// <summary>A partition holds no request for long, so the cluster's own timeout need not apply.</summary>
    [Alias("ask"), ResponseTimeout("00:00:10")]
    Task<Outcome> AskAsync(Attempt request);
}

internal enum Intent
{
    /// <summary>Make the call, unless it is known.</summary>
    Start,

    /// <summary>The partition has said that the call waits.</summary>
    GoOnWaiting,
    Withdraw,

    /// <summary>List as many messages as the request's number.</summary>
    List,

    /// <summary>Store the partition, and so its layout, if it is not stored yet.</summary>
    Store,

    /// <summary>A reminder that version 1 set for this partition has ticked at another grain.</summary>
    Wake,

    /// <summary>Take the calls of the outbox that the lane names.</summary>
    Deliver,
    Retry,
    Discard,
    Delete,
}

/// <summary>One attempt at a call, which its lane and its number identify.</summary>
[GenerateSerializer, Immutable, Alias("joingen.attempt")]
internal sealed record Attempt(
    [property: Id(0)] Intent Intent,
    [property: Id(1)] int Partitions,
    [property: Id(2)] string Lane = "",
    [property: Id(3)] long Number = 0,
    [property: Id(4)] string Channel = "",
    [property: Id(5)] string Arguments = "")
{
    /// <summary>The partition's address, escaped, if its grain's key is a hash.</summary>
    [Id(6)]
    public string? Address { get; init; }

    /// <summary>The hash of the id that the caller has given the call.</summary>
    [Id(7)]
    public string? Id { get; init; }

    [Id(8)]
    public Delivery[]? Calls { get; init; }

    /// <summary>What to retry or discard.</summary>
    [Id(9)]
    public StoredMessage? Message { get; init; }

    /// <summary>The W3C id of the span in which the call was made.</summary>
    [Id(10)]
    public string? Trace { get; init; }

    /// <summary>Whether it is about a client's call of a channel.</summary>
    public bool IsCall => Intent is Intent.Start or Intent.GoOnWaiting or Intent.Withdraw;
}

/// <summary>One call from an outbox.</summary>
[GenerateSerializer, Immutable, Alias("joingen.delivery")]
internal sealed record Delivery(
    [property: Id(0)] long Number,
    [property: Id(1)] string Channel,
    [property: Id(2)] string Arguments,
    [property: Id(3)] string? Trace);
