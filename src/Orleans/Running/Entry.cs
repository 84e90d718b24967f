using System.Globalization;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Running;

/// <summary>A one-way message as its partition knows it. It stays in the store until the rule that takes it commits.</summary>
/// <param name="channel">Null if this build has no such channel.</param>
/// <param name="storedName">The channel's name in the store.</param>
/// <param name="arguments">The arguments as JSON.</param>
internal sealed class Entry(DurableChannel? channel, string storedName, string arguments)
{
    public DurableChannel? Channel => channel;

    public long Number { get; set; }

    public DateTimeOffset Arrival { get; set; }

    /// <summary>The span in which it was sent.</summary>
    public string? Trace { get; set; }

    public MessageRecord Record => new(storedName, Arrival, arguments, Trace);

    /// <summary>Whether it was sent by the object itself, or comes from the store, so that no limit may refuse it.</summary>
    public bool IsAccepted { get; init; }

    /// <summary>Whether it takes the place of a message that a rule had borrowed.</summary>
    public bool IsReturning { get; set; }

    public bool IsDropped { get; set; }

    /// <summary>Null unless it is a state.</summary>
    public StateKey? State { get; init; }

    public Transaction? TakenBy { get; set; }

    /// <summary>Why it could not be delivered, or has been set aside.</summary>
    public string? Problem { get; set; }

    /// <summary>What is stored of the failures of its rules, if anything.</summary>
    public FailureRecord? Failures { get; set; }

    public string? KnownProblem => Problem ?? TakenBy?.Problem;

    public string Key => string.Create(CultureInfo.InvariantCulture, $"{MessageRecord.Prefix}{Number}");

    public string FailuresKey => string.Create(CultureInfo.InvariantCulture, $"{FailureRecord.Prefix}{Number}");
}

/// <summary>A message on its way to being stored and delivered.</summary>
internal readonly record struct Send(Entry Entry, IDurableMessage Message);

/// <summary>What a state message is the only one of: a channel, or one key of a channel.</summary>
internal sealed record StateKey(int Channel, object? Key);
