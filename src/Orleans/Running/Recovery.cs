using System.Globalization;
using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Upgrading;

namespace JoinGen.Orleans.Running;

/// <summary>Puts a new object back as the store left it. The constructor reads the records, and throws if they are damaged.</summary>
internal sealed class Recovery
{
    private readonly DurablePartition partition;
    private readonly DateTimeOffset time;
    private readonly (long Number, MessageRecord Record)[] records;
    private readonly (string Key, MatchRecord Match)[] matches;
    private readonly Dictionary<long, FailureRecord> failures;

    /// <summary>The messages that this build can read, oldest first.</summary>
    private readonly OrderedDictionary<long, Send> readable = [];

    /// <summary>What <c>[Formerly]</c> methods have sent beyond one message for each that they read.</summary>
    private readonly List<Send> surplus = [];

    /// <summary>The channels on which a constructor has sent, by the names that they have now.</summary>
    private readonly SortedSet<string> started = new(StringComparer.Ordinal);

    public Recovery(DurablePartition partition)
    {
        this.partition = partition;
        Journal journal = partition.Journal;
        Layout = journal[LayoutRecord.Key] is { } layout ? LayoutRecord.Parse(layout) : null;
        time = journal[TimeRecord.Key] is { } served ? TimeRecord.Parse(served) : default;
        records = [.. journal
            .AllOf(MessageRecord.Prefix)
            .Select(record => (Number: NumberIn(record.Name), MessageRecord.Parse(record.Value)))
            .OrderBy(record => record.Number)];
        matches =
            [.. journal.AllOf(MatchRecord.Prefix).Select(record => (MatchRecord.Prefix + record.Name, MatchRecord.Parse(record.Value)))];
        failures =
            journal.AllOf(FailureRecord.Prefix).ToDictionary(record => NumberIn(record.Name), record => FailureRecord.Parse(record.Value));
        started.UnionWith((Layout?.Started ?? []).Select(name => partition.Reader.Shapes.ChannelOf(name)?.StoredName ?? name));
    }

    /// <summary>Null if the partition is new.</summary>
    public LayoutRecord? Layout { get; }

    private MessageTable Messages => partition.Messages;

    /// <summary>Hands the object its messages, and begins its interrupted rules again. Nothing is matched yet.</summary>
    public void Restore()
    {
        Messages.ClearStates();
        foreach ((long number, MessageRecord record) in records)
        {
            RestoreMessage(number, record);
        }

        Messages.MissingStates = MissingState.Find(partition, Layout, Messages.All.Where(entry => entry.Channel is null));
        foreach ((string key, MatchRecord match) in matches)
        {
            // If this build has no rule for the match, its messages are simply pending again.
            partition.Journal.Set(key, null);
            if (Rematch(match) is { } firing)
            {
                partition.Rules.Begin(firing);
            }
        }

        foreach (Send send in readable.Values)
        {
            // The clock goes through the arrivals again, so that each message gets the deadline that it had.
            partition.Clock.MoveTo(send.Entry.Arrival);
            if (send.Entry.TakenBy is null)
            {
                Messages.Deliver(send);
            }
        }

        partition.Clock.MoveTo(time);
        foreach (IGrouping<string, Entry> kept in Messages.All
            .Where(entry => entry.Problem is not null)
            .GroupBy(entry => entry.Record.Channel))
        {
            partition.Grain.Logger.Kept(partition.Address, kept.Count(), kept.Key, kept.First().Problem!);
        }
    }

    /// <summary>
    /// Matches the messages as they stood at the last write, serves the deadlines since, and adds what the constructor has sent.
    /// </summary>
    public void Resume(Transaction construction)
    {
        Array.ForEach(Messages.Matchers, matcher => matcher.SettleAsOf(partition.Clock.GetTimestamp()));
        partition.Clock.CatchUp();
        Seed(construction);
        partition.Calls.DropExpired();

        // A new build may have a deadline where the old one had none, and so no reminder.
        partition.Journal.IsDirty |= partition.Clock.Due is not null;
        partition.Outbox.NoteStored(partition.Outbox.LastNumber);
    }

    private static long NumberIn(string digits) => long.Parse(digits, CultureInfo.InvariantCulture);

    private void RestoreMessage(long number, MessageRecord record)
    {
        (List<Send>? sends, bool isConverted, string? problem) = Revive(record);
        Entry entry = sends is [var first, ..] ? first.Entry : new Entry(null, record.Channel, record.Arguments) { Problem = problem };
        entry.Arrival = record.At;
        entry.Trace = record.Trace;
        entry.Failures = failures.GetValueOrDefault(number);
        Messages.Restore(entry, number);
        if (sends is [])
        {
            Messages.Forget(entry);
        }
        else if (entry.Failures is { IsSetAside: true } failure)
        {
            entry.Problem ??= failure.Problem;
        }
        else if (sends is not null)
        {
            partition.Reader.ThrowIfInOtherPartition(entry.Channel!, sends[0].Message.GetArguments());
            readable[number] = sends[0];
        }

        if (isConverted && sends is [_, ..])
        {
            partition.Journal.Set(entry.Key, entry.Record.ToString());
            surplus.AddRange(sends.Skip(1));
            started.UnionWith(started.Contains(record.Channel) ? sends.Select(send => send.Entry.Record.Channel) : []);
        }
    }

    /// <summary>The messages that stand for a stored one in this build, or else why there are none.</summary>
    private (List<Send>? Sends, bool IsConverted, string? Problem) Revive(MessageRecord record)
    {
        string noChannel = $"{partition.Class.Table.ClassName} has no one-way channel {record.Channel}.";
        try
        {
            if (partition.Reader.Shapes[record.Channel] is [])
            {
                return (null, false, noChannel);
            }

            (Shape shape, object?[] values) = partition.Reader.Read(record.Channel, record.Arguments);
            return shape.Channel is { Reply: not null }
                ? (null, false, noChannel)
                : (partition.Reader.SendsOf(shape, values, record.Arguments, isAccepted: true), shape.Converter is not null, null);
        }
        catch (Exception exception)
        {
            return (null, false, $"Its arguments no longer fit {record.Channel}. {exception.Message}");
        }
    }

    private Firing? Rematch(MatchRecord match)
    {
        IDurableMessage?[][] messages = Array.ConvertAll(match.Atoms, atom => Array.ConvertAll(atom, MessageOf));
        return partition.Class.Table.Rules.Index()
            .Where(rule => rule.Item.Name == match.Rule && Fits(RuleRunner.AtomsWithMessages(rule.Item)))
            .Select(rule => partition.Class.Rematch(partition.Instance, rule.Index, messages!))
            .FirstOrDefault(firing => firing is not null);

        bool Fits(AtomRow[] atoms) => atoms.Length == messages.Length && atoms.Index().All(atom => FitsAtom(atom.Item, atom.Index));

        bool FitsAtom(AtomRow atom, int position) =>
            (atom.Least is not null || messages[position].Length == 1)
            && messages[position].All(message => message?.Channel == atom.Channel)
            && match.Atoms[position].All(message => MatchRecord.IsCopy(message) == atom.IsRead);
    }

    private IDurableMessage? MessageOf(string numberOrCopy)
    {
        if (!MatchRecord.IsCopy(numberOrCopy))
        {
            return readable.GetValueOrDefault(NumberIn(numberOrCopy)).Message;
        }

        MessageRecord copy = MessageRecord.Parse(numberOrCopy);
        Send? read = Revive(copy).Sends is [var first, ..] ? first : null;
        read?.Entry.Arrival = copy.At;
        return read?.Message;
    }

    /// <summary>
    /// The constructor runs in every activation, and its messages count once for each channel. So a new build can start a new state.
    /// </summary>
    private void Seed(Transaction construction)
    {
        List<Send> seeds = construction.Sends;
        seeds.RemoveAll(seed => started.Contains(seed.Entry.Record.Channel) || Messages.StopOf(seed.Entry.Channel!) is not null);
        started.UnionWith(seeds.Select(seed => seed.Entry.Record.Channel));
        RecordLayout();

        // A state that has a message already, stored or converted, needs no seed.
        seeds.RemoveAll(seed => Messages.HolderOf(seed.Entry) is not null
            || (seed.Entry.State is { } state && surplus.Exists(send => send.Entry.State == state)));
        seeds.InsertRange(0, surplus);
        partition.Rules.Commit(construction);
    }

    private void RecordLayout()
    {
        // While a state is missing, the channels that may stand for it must stay new to the next build too.
        IEnumerable<string> states = partition.Class.Channels
            .Where(channel => channel.IsState && Messages.StopOf(channel) is null)
            .Select(channel => channel.StoredName)
            .Union(Messages.MissingStates.Count == 0 ? [] : Layout?.States ?? Layout?.Started ?? [])
            .Union(Messages.MissingStates.Select(missing => missing.StoredName));
        string layout = new LayoutRecord(partition.Class.Partitions, [.. started], [.. states], Layouts.KeysOf(partition.Class)).ToString();
        if (partition.Journal[LayoutRecord.Key] != layout)
        {
            partition.Journal.Set(LayoutRecord.Key, layout);
        }
    }
}
