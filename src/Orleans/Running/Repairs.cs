using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>
/// Retries or discards a message that has a problem. Either takes it from under its number, so a repeat finds nothing to do.
/// </summary>
internal sealed class Repairs(DurablePartition partition)
{
    private static readonly Outcome Done = new(OutcomeKind.Done);

    /// <summary>
    /// Whether the last message of a state that could not be read is gone.
    /// The channels that it stopped go on once the partition is read again.
    /// </summary>
    public bool NeedsReopening { get; private set; }

    private MessageTable Messages => partition.Messages;

    public Outcome Serve(StoredMessage message, bool discards)
    {
        if (message.Recipient is not null)
        {
            // An undelivered call is offered again by itself.
            Outgoing? found = partition.Outbox.All.FirstOrDefault(call => call.Number == message.Number && call.At == message.Arrival);
            if (discards && found is not null)
            {
                partition.Outbox.Remove(found);
            }

            return Done;
        }

        // After a restart, the number of a message that is gone may be given to another.
        if (Messages.Find(message.Number) is not { } entry
            || entry.Arrival != message.Arrival
            || entry.Record.Arguments != message.Arguments)
        {
            return Done;
        }

        return entry switch
        {
            { TakenBy: { } transaction } => ServeTaken(entry, transaction, discards),
            { Problem: null } => Done,
            _ => discards ? Discard(entry) : Retry(entry),
        };
    }

    private Outcome ServeTaken(Entry entry, Transaction transaction, bool discards)
    {
        if (!discards)
        {
            transaction.EndPause();
            return Done;
        }

        if (!transaction.IsPaused)
        {
            return Outcome.Unavailable($"The rule {transaction.Rule!.Name} is running on the message.");
        }

        partition.Rules.Failures.Abandon(transaction, entry);
        return Done;
    }

    private Outcome Retry(Entry entry)
    {
        if (entry.Channel is null || Messages.StopOf(entry.Channel) is not null)
        {
            return RemoteErrors.Describe(
                new InvalidOperationException($"This build cannot take the message, however often it is tried. {entry.Problem}"));
        }

        Send copy = Messages.Copy(entry);
        Messages.Forget(entry);
        Messages.Post(copy);
        return Done;
    }

    private Outcome Discard(Entry entry)
    {
        Messages.Forget(entry);
        string name = entry.Record.Channel;
        if (Messages.MissingStates.Find(missing => missing.StoredName == name) is { } state
            && !Messages.All.Any(other => other.Channel is null && other.Record.Channel == name))
        {
            AllowSeeds(state);
            NeedsReopening = true;
        }

        return Done;
    }

    /// <summary>The operator has given the state up, so the constructor may start it afresh.</summary>
    private void AllowSeeds(MissingState state)
    {
        LayoutRecord layout = LayoutRecord.Parse(partition.Journal[LayoutRecord.Key]!);
        IEnumerable<string> stopped =
            state.Stopped.Select(index => partition.Class[index]).Where(channel => channel.IsState).Select(channel => channel.StoredName);
        layout = layout with { Started = [.. layout.Started.Except([state.StoredName, .. stopped])] };
        partition.Journal.Set(LayoutRecord.Key, layout.ToString());
    }
}
