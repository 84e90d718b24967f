using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>Serves the requests that are no call of a channel. Each may be repeated, so none needs a receipt.</summary>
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
            stored = partition.Writer.WhenStored();
        }

        return await stored is { } trouble ? Outcome.Unavailable(trouble) : outcome;
    }

    private static Outcome Serve(DurablePartition partition, Attempt request)
    {
        if (request.Intent == Intent.Wake)
        {
            partition.OnReminder();
        }

        return new Outcome(OutcomeKind.Done) { Messages = request.Intent == Intent.List ? List(partition, (int)request.Number) : null };
    }

    private static StoredMessage[] List(DurablePartition partition, int most)
    {
        long size = 0;
        return
        [
            .. partition.Messages.All
                .OrderBy(entry => ((entry.Problem ?? entry.TakenBy?.Problem) is null, entry.Number))
                .Take(most)
                .Select(entry => entry.Describe())
                .TakeWhile(message => (size += message.Arguments.Length) <= LongestList),
        ];
    }
}
