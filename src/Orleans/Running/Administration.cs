using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Serves the requests that are no client's call of a channel. Each may be repeated, so none needs a receipt.</summary>
internal static class Administration
{
    /// <summary>The most text in one list of messages, which must fit in one response.</summary>
    private const int LongestList = 16 << 20;

    public static async Task<Outcome> AskAsync(DurablePartition partition, Attempt request)
    {
        Outcome outcome;
        Task<string?> stored;
        using (partition.Enter())
        {
            if (partition.Stage != Stage.Open || partition.Writer.Trouble is not null)
            {
                return Outcome.Unavailable(partition.Writer.Trouble ?? UnavailableException.Moving);
            }

            outcome = Serve(partition, request);
            partition.Rules.BeginMatches();
            stored = partition.Writer.WhenStored();
        }

        // Even a list waits for the write, or it could show what a crash then undoes.
        if (await stored is { } trouble)
        {
            return Outcome.Unavailable(trouble);
        }

        if (partition.Repairs.NeedsReopening)
        {
            partition.Leave();
        }

        return outcome;
    }

    private static Outcome Serve(DurablePartition partition, Attempt request)
    {
        switch (request.Intent)
        {
            case Intent.List:
                return new Outcome(OutcomeKind.Done) { Messages = List(partition, (int)request.Number) };
            case Intent.Deliver:
                return Inbox.Take(partition, request);
            case Intent.Retry or Intent.Discard:
                return partition.Repairs.Serve(request.Message!, discards: request.Intent == Intent.Discard);
            case Intent.Wake:
                partition.OnReminder();
                return new Outcome(OutcomeKind.Done);
            case Intent.Store:
                return new Outcome(OutcomeKind.Done);
            default:
                return Outcome.NeedsOtherBuild("The silo has an older JoinGen.Orleans, which does not know this request.");
        }
    }

    private static StoredMessage[] List(DurablePartition partition, int most)
    {
        string address = partition.Address.Escaped;
        IEnumerable<StoredMessage> messages = partition.Messages.All
            .OrderBy(entry => (entry.KnownProblem is null, entry.Number))
            .Take(most)
            .Select(entry => Describe(entry, address));
        IEnumerable<StoredMessage> calls = partition.Outbox.All
            .OrderBy(call => (call.Problem is null, call.Number))
            .Take(most)
            .Select(call => Describe(call, address));
        long size = 0;
        return [.. messages
            .Concat(calls)
            .OrderBy(message => message.Problem is null)
            .Take(most)
            .TakeWhile(message => (size += message.Arguments.Length) <= LongestList)];
    }

    private static StoredMessage Describe(Entry entry, string address) => new()
    {
        Channel = NameOf(entry.Record.Channel),
        Arguments = entry.Record.Arguments,
        Arrival = entry.Arrival,
        Rule = entry.TakenBy?.Rule?.Name,
        Problem = entry.KnownProblem,
        Address = address,
        Number = entry.Number,
    };

    private static StoredMessage Describe(Outgoing call, string address) => new()
    {
        Channel = NameOf(call.Channel),
        Arguments = call.Arguments,
        Arrival = call.At,
        Problem = call.Problem,
        Recipient = $"{call.Recipient.Class} \"{call.Recipient.Key}\"",
        Address = address,
        Number = call.Number,
    };

    private static string NameOf(string storedName) => storedName.Split('/')[0];
}
