using System.Globalization;
using JoinGen.Orleans.Upgrading;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>
/// Takes the calls that an <see cref="Outbox"/> offers. For each sender, the number of the last is stored with the messages.
/// It is kept for good, since the sender may be down for any time before it hears of it.
/// </summary>
internal static class Inbox
{
    private const char Prefix = 's';

    /// <summary>Stops at the first call that is refused, so that none overtakes it.</summary>
    public static Outcome Take(DurablePartition partition, Attempt offer)
    {
        string key = Prefix + offer.Lane;
        long before = partition.Journal[key] is { } stored ? long.Parse(stored, CultureInfo.InvariantCulture) : 0;
        long last = before;
        string? problem = null;

        // The sender may have missed our last answer, and offer the same calls again.
        foreach (Delivery call in offer.Calls!.Where(call => call.Number > before))
        {
            problem = partition.Calls.LookForOtherBuild(call.Channel)?.Text ?? TryPost(partition, call);
            if (problem is not null)
            {
                break;
            }

            last = call.Number;
        }

        if (last != before)
        {
            partition.Journal.Set(key, last.ToString(CultureInfo.InvariantCulture));
        }

        return new Outcome(OutcomeKind.Done, problem) { LastTaken = last };
    }

    /// <summary>Returns why the call is refused, if it is.</summary>
    private static string? TryPost(DurablePartition partition, Delivery call)
    {
        try
        {
            (Shape shape, object?[] values) = partition.Reader.ReadCall(call.Channel, call.Arguments);
            if (shape.Channel is { Reply: not null })
            {
                return $"The channel {call.Channel} of {partition.Class.Name} is no longer one-way.";
            }

            partition.Messages.PostInOneStep(partition.Reader.SendsOfCall(shape, values, call.Arguments, call.Trace));
        }
        catch (Exception exception)
        {
            return exception.Message;
        }

        // What a pure rule takes makes room for the next.
        partition.Rules.BeginMatches();
        return null;
    }
}
