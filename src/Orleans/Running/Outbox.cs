using System.Globalization;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Running;

/// <summary>A call that a rule has made through <c>OnCommit()</c>.</summary>
/// <param name="Recipient">The partition that it is for.</param>
/// <param name="Partitions">How many the sender took that object to have.</param>
/// <param name="Channel">Its stored name.</param>
/// <param name="Arguments">As JSON.</param>
internal sealed record Outgoing(PartitionAddress Recipient, int Partitions, string Channel, string Arguments)
{
    public long Number { get; init; }

    public DateTimeOffset At { get; init; }

    public string? Trace { get; init; }

    /// <summary>Why the last attempt to deliver it failed.</summary>
    public string? Problem { get; set; }

    public string Key => string.Create(CultureInfo.InvariantCulture, $"{OutgoingRecord.Prefix}{Number}");
}

/// <summary>
/// The calls that a partition has committed and not yet delivered. It numbers them, and offers each recipient its own from the
/// oldest on, until that says that it has stored them. A recipient takes no number twice, so any activation may offer them again.
/// </summary>
internal sealed class Outbox
{
    private const int MostCallsAtOnce = 256;
    private const int MostTextAtOnce = Payloads.MostBytes;

    private static readonly Backoff Offers = new(TimeSpan.FromMilliseconds(25), TimeSpan.FromSeconds(5));

    private readonly DurablePartition partition;
    private readonly Dictionary<PartitionAddress, LinkedList<Outgoing>> queues = [];

    /// <summary>The recipients that have calls, and no loop that offers them.</summary>
    private readonly HashSet<PartitionAddress> unserved = [];

    /// <summary>The name by which recipients know this partition. A deleted object's successor gets another.</summary>
    private string? name;

    /// <summary>Later calls are not stored yet. A crash could still undo them, and give their numbers to others.</summary>
    private long lastStored;

    public Outbox(DurablePartition partition)
    {
        this.partition = partition;
        if (partition.Journal[SenderRecord.Key] is { } sender)
        {
            (name, LastNumber) = SenderRecord.Parse(sender);
        }

        foreach (Outgoing call in partition.Journal.AllOf(OutgoingRecord.Prefix).Select(OutgoingRecord.Parse).OrderBy(call => call.Number))
        {
            Enqueue(call);
        }
    }

    public long LastNumber { get; private set; }

    public bool IsEmpty => queues.Count == 0;

    public IEnumerable<Outgoing> All => queues.Values.SelectMany(queue => queue);

    /// <summary>Adds the calls of a rule that commits.</summary>
    public void Add(List<Outgoing> calls)
    {
        partition.AssertInTurn();
        foreach (Outgoing call in calls)
        {
            Outgoing numbered = call with { Number = ++LastNumber, At = partition.Clock.Now };
            partition.Journal.Set(numbered.Key, OutgoingRecord.Print(numbered));
            Enqueue(numbered);
        }

        name ??= partition.Grain.NewName();
        partition.Journal.Set(SenderRecord.Key, SenderRecord.Print(name, LastNumber));
        partition.Writer.Hurry();
    }

    /// <summary>Starts to deliver the calls up to a number, which the store now has.</summary>
    public void NoteStored(long number)
    {
        lastStored = number;
        foreach (PartitionAddress recipient in unserved)
        {
            partition.Writer.RunInGrain(() => DeliverAsync(recipient));
        }

        unserved.Clear();
    }

    public void Remove(Outgoing call)
    {
        LinkedList<Outgoing> queue = queues[call.Recipient];
        queue.Remove(call);
        partition.Journal.Set(call.Key, null);
    }

    private void Enqueue(Outgoing call)
    {
        if (!queues.TryGetValue(call.Recipient, out LinkedList<Outgoing>? queue))
        {
            queue = [];
            queues[call.Recipient] = queue;
            unserved.Add(call.Recipient);
        }

        queue.AddLast(call);
    }

    /// <summary>One loop serves each recipient, which keeps its calls in order.</summary>
    private async Task DeliverAsync(PartitionAddress recipient)
    {
        RemotePartition remote = recipient.In(partition.Grain.Grains);
        int failures = 0;
        while (NextOffer(recipient) is { } offer)
        {
            Outcome outcome = await remote.TryAskAsync(offer);
            failures = TakeAnswer(recipient, offer, outcome) ? 0 : failures + 1;
            if (failures > 0)
            {
                await Task.Delay(Offers.After(failures), partition.Grain.Time);
            }
        }
    }

    /// <summary>Null when the loop is to end.</summary>
    private Attempt? NextOffer(PartitionAddress recipient)
    {
        using (partition.Enter())
        {
            if (partition.Stage != Stage.Open)
            {
                return null;
            }

            if (queues[recipient].First?.Value is not { } oldest)
            {
                // In the turn that finds it empty, so that the next call makes a new queue, and gets a new loop.
                queues.Remove(recipient);
                return null;
            }

            if (oldest.Number > lastStored)
            {
                // The write that stores it starts a new loop.
                unserved.Add(recipient);
                return null;
            }

            long size = 0;
            IEnumerable<Delivery> calls = queues[recipient]
                .Take(MostCallsAtOnce)
                .TakeWhile(call =>
                    call.Number <= lastStored && call.Partitions == oldest.Partitions && (size += call.Arguments.Length) <= MostTextAtOnce)
                .Select(call => new Delivery(call.Number, call.Channel, call.Arguments, call.Trace));
            return new Attempt(Intent.Deliver, oldest.Partitions, Lane: name!) { Calls = [.. calls] };
        }
    }

    /// <summary>Returns whether the recipient has taken anything.</summary>
    private bool TakeAnswer(PartitionAddress recipient, Attempt offer, Outcome outcome)
    {
        using (partition.Enter())
        {
            LinkedList<Outgoing> queue = queues[recipient];
            long taken = outcome.Kind == OutcomeKind.Done ? outcome.LastTaken : 0;

            // The recipient may have taken more than this offer, from an earlier activation.
            while (queue.First?.Value is { } oldest && oldest.Number <= taken)
            {
                Remove(oldest);
            }

            if (queue.First?.Value is { } refused && refused.Number <= offer.Calls![^1].Number)
            {
                NoteProblem(refused, outcome.Text ?? "Its recipient's silo has an older JoinGen.");
            }

            return taken >= offer.Calls![0].Number;
        }
    }

    private void NoteProblem(Outgoing call, string problem)
    {
        if (call.Problem is null)
        {
            partition.Grain.Logger.CannotDeliver(partition.Address, call.Channel, call.Recipient, problem);
        }

        call.Problem = problem;
    }
}
