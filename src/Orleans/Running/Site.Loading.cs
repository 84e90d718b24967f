using System.Globalization;
using System.Text.Json;
using JoinGen.CompilerServices;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Storage;

namespace JoinGen.Orleans.Running;

// Makes the object, and puts it back as the store left it.
internal sealed partial class Site
{
    /// <summary>The record of the time of the last write, up to which all deadlines had been served.</summary>
    private const string TimeKey = "time";

    public async Task OpenAsync(Func<object> make)
    {
        scheduler = TaskScheduler.Current;
        Stored stored = Parse(await shelf.ReadAsync());
        if (stored.Layout is null && address.Partition != 0)
        {
            await home.ClaimLayoutAsync(type.Partitions);
        }
        else if (stored.Layout is { Partitions: var partitions } && partitions != type.Partitions)
        {
            throw OtherLayout($"is stored in {partitions}");
        }

        Transaction construction = Construct(make);
        using (Enter())
        {
            clock = new SiteClock(core!.LoadOptions()?.TimeProvider ?? TimeProvider.System, () => Enter(hasTimerRung: true).Dispose());
            stage = Stage.Loading;
            states.Clear();
            Restore(stored);
            stage = Stage.Open;
            foreach (AgendaGroup group in core.AllGroups().OfType<AgendaGroup>())
            {
                group.SettleAsOf(clock.GetTimestamp());
            }

            clock.CatchUp();
            CommitConstruction(construction, stored.Layout);

            // A new build may have a deadline where the old one had none, and so no reminder.
            journal.IsDirty |= clock.Due is not null;
        }
    }

    private static long NumberIn(ReadOnlySpan<char> digits) => long.Parse(digits, CultureInfo.InvariantCulture);

    private InvalidOperationException OtherLayout(string other) => new(
        $"{type.Name} \"{address.Key}\" {other} partitions, and the silo's build has {type.Partitions}. Messages would miss their partners, so set Partitions back, or use a new key.");

    private Stored Parse(Journal read)
    {
        try
        {
            (journal, receipts) = (read, new Receipts(read, TimeProvider.System));
            return new Stored(
                read[LayoutRecord.Key] is { } layout ? LayoutRecord.Parse(layout) : null,
                read[TimeKey] is { } time ? JsonSerializer.Deserialize<DateTimeOffset>(time) : default,
                [.. read.All.Where(record => record.Key[0] == MessageRecord.Prefix).Select(record => (NumberIn(record.Key.AsSpan(1)), MessageRecord.Parse(record.Value))).OrderBy(message => message.Item1)],
                [.. read.All.Where(record => record.Key[0] == MatchRecord.Prefix).Select(record => (record.Key, MatchRecord.Parse(record.Value)))]);
        }
        catch (Exception exception) when (Shelf.IsDamage(exception))
        {
            throw shelf.Damaged(exception.Message, exception);
        }
    }

    private Transaction Construct(Func<object> make)
    {
        (Current, sender) = (this, new Transaction(this, null));
        try
        {
            instance = make();
            return ((IJoinObject)instance).Core == core ? sender : throw new InvalidOperationException($"The constructor of {type.Table.ClassName} called another object of its class, which a durable one may not.");
        }
        finally
        {
            Current = null;
        }
    }

    private void Restore(Stored stored)
    {
        List<(Entry Entry, IDurableMessage? Message)> messages = [];
        Dictionary<long, IDurableMessage> byNumber = [];
        foreach ((long number, MessageRecord record) in stored.Messages)
        {
            (Entry entry, IDurableMessage? message) = Revive(record);
            entries[lastRecorded = lastNumber = entry.Number = number] = entry;
            messages.Add((entry, message));
            if (message is not null && stored.Matches.Length > 0)
            {
                byNumber[number] = message;
            }
        }

        foreach ((string key, MatchRecord match) in stored.Matches)
        {
            // If this build has no rule for the match, its messages are simply pending again.
            journal.Set(key, null);
            if (Rematch(match, byNumber) is { } firing)
            {
                Begin(firing);
            }
        }

        foreach ((Entry entry, IDurableMessage? message) in messages)
        {
            clock.MoveTo(entry.Arrival);
            if (entry.TakenBy is null && message is not null)
            {
                Deliver(entry, message);
            }
        }

        clock.MoveTo(stored.Time);
        foreach (IGrouping<string, Entry> kept in entries.Values.Where(entry => entry.Problem is not null).GroupBy(entry => entry.Record.Channel))
        {
            home.Logger.Kept(address, kept.Count(), kept.Key, kept.First().Problem!);
        }
    }

    private (Entry, IDurableMessage?) Revive(MessageRecord record)
    {
        string problem = $"{type.Table.ClassName} has no one-way channel {record.Channel}.";
        try
        {
            if (type.Find(record.Channel) is { Reply: null } channel)
            {
                Send send = Prepare(channel, record.Arguments, isAccepted: true);
                send.Entry.Arrival = record.At;
                return (send.Entry, send.Message);
            }
        }
        catch (Exception exception)
        {
            problem = $"Its arguments no longer fit {record.Channel}. {exception.Message}";
        }

        return (new Entry(null, record.Channel, record.Arguments) { Arrival = record.At, Problem = problem }, null);
    }

    private Firing? Rematch(MatchRecord match, Dictionary<long, IDurableMessage> byNumber)
    {
        IDurableMessage?[][] messages = Array.ConvertAll(match.Atoms, atom => Array.ConvertAll(
            atom, message => MatchRecord.IsCopy(message) ? Revive(MessageRecord.Parse(message)).Item2 : byNumber.GetValueOrDefault(NumberIn(message))));
        return type.Table.Rules.Index().Where(rule => rule.Item.Name == match.Rule && Fits(AtomsWithMessages(rule.Item)))
            .Select(rule => type.Rematch(instance!, rule.Index, messages!)).FirstOrDefault(firing => firing is not null);

        bool Fits(AtomRow[] atoms) => atoms.Length == messages.Length && atoms.Zip(messages, match.Atoms).All(part =>
            (part.First.Least is not null || part.Second.Length == 1)
            && part.Second.All(message => message?.Channel == part.First.Channel)
            && part.Third.All(message => MatchRecord.IsCopy(message) == part.First.IsRead));
    }

    /// <summary>The constructor runs in every activation, and its messages count once for each channel. So a new build can start a new state.</summary>
    private void CommitConstruction(Transaction construction, LayoutRecord? stored)
    {
        string[] started = stored?.Started ?? [];
        construction.Sends.RemoveAll(send => started.Contains(send.Entry.Channel!.StoredName));
        if (stored is null || construction.Sends.Count > 0)
        {
            journal.Set(LayoutRecord.Key, new LayoutRecord(type.Partitions, [.. started.Union(construction.Sends.Select(send => send.Entry.Channel!.StoredName))]).ToString());
        }

        construction.Sends.RemoveAll(send => HolderOf(send.Entry) is not null);
        sender = null;
        Commit(construction);
    }

    private sealed record Stored(LayoutRecord? Layout, DateTimeOffset Time, (long Number, MessageRecord Record)[] Messages, (string Key, MatchRecord Match)[] Matches);
}
