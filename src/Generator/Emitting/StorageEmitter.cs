using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the methods that change a channel's pending messages, and keep its indexes, deadlines and triggers in step.</summary>
internal sealed partial class StorageEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    /// <summary>A state message has no slot, but its deadline needs one.</summary>
    public const string StateSlot = "1";

    private string Slot => channel.Storage == Storage.Indexed ? "slot" : StateSlot;

    /// <summary>What a message's deadlines know it by.</summary>
    private string WaitOf => channel.Storage == Storage.Queue ? "age" : Slot;

    private bool MayBeContested => channel.Atoms.Exists(atom => atom.IsSometimesStoredFirst);

    private IEnumerable<ReadySet> ReadySets =>
        channel.Matcher!.ReadySets.Where(ready => ready.Members.Any(member => member.Atom.Channel == channel));

    public void Write()
    {
        WriteStore();
        channel.Timeouts.ForEach(WriteOnDue);
        if (channel.Holds is not null)
        {
            WriteHolds();
        }
        else if (!channel.IsDirect)
        {
            WriteRemove();
        }

        if (channel.Atoms.Exists(atom => atom.IsCut))
        {
            WriteCut();
        }
    }

    /// <summary>Writes the storing of a message.</summary>
    /// <param name="message">A variable, which gets the entries of its keys.</param>
    /// <param name="age">Its arrival number.</param>
    /// <param name="needsSlot">Whether to declare a local <c>slot</c>.</param>
    /// <param name="origin">Where it comes from.</param>
    public void WriteCallOfStore(string message, string age, bool needsSlot, Origin origin)
    {
        foreach (MessageIndex index in channel.Indexes.Where(index => index.Table is not null))
        {
            using (Code.If(index.Fit is null ? null : $"{message}.{index.Fit.Flag}"))
            {
                Code.Line($"{message}.{index.EntryField} = {HoldEntry(index, message, origin)};");
            }
        }

        string?[] arguments =
        [
            .. channel.Storage == Storage.Count ? [] : new[] { message, age },
            channel.Timeouts.Count > 0 ? "now" : null,
            .. channel.Timeouts
                .Where(timeout => timeout.Varies)
                .Select(timeout => origin == Origin.Return ? $"{message}.{timeout.Saved}" : timeout.Local),
            !MayBeContested ? null
                : origin == Origin.Call && channel.Atoms.Exists(atom => atom.MayBeOutranked) ? "isContested"
                : $"isContested: {Literals.Of(origin == Origin.Return)}",
        ];
        Code.Line($"{(needsSlot ? "int slot = " : "")}{channel.Store}({Calls.List(arguments.OfType<string>())});");
    }

    private static string? Flag(Fit? fit) => fit is null ? null : $"message.{fit.Flag}";

    private static string SortKey(MessageIndex index) =>
        index.SortedFor is { } atom ? OrderEmitter.SortKey(atom.Ordering!, _ => "message")
        : index.Fit?.Distance is null ? "0" : $"message.{index.Fit.DistanceField}";

    private static string DelayOf(TimeoutPlan timeout) =>
        timeout.Varies ? timeout.Local : Calls.Duration(timeout.Delay.Constant);

    /// <summary>Finds or makes the entry of a message's key in an index, and holds it.</summary>
    private string HoldEntry(MessageIndex index, string message, Origin origin)
    {
        KeyTablePlan table = index.Table!;
        string key = index.KeyOf(message);
        if (origin == Origin.Call && channel.LookupOf(table, key) is { } lookup)
        {
            return $"{lookup.Entry} = {table.Field}.Hold({FoundEntry(lookup)}, {lookup.Key}, {lookup.Hash})";
        }

        return origin == Origin.Return && channel.KeyIndex is { } own && own.Table == table && own.KeyOf(message) == key
            ? $"{table.Field}.HoldAgain({message}.{own.EntryField})"
            : $"{table.Field}.Hold({key}{Blame(table, index.Rule, message)})";
    }

    /// <summary>
    /// Two entries for one key would keep its messages apart. So a key that was not found is looked for again if an Equals may
    /// have thrown, or if another key of the same message may have made the entry since.
    /// </summary>
    private string FoundEntry(KeyLookup lookup) =>
        lookup.Table.RunsUserCode || channel.Indexes.Exists(index => index.Table == lookup.Table && index.KeyOf("arrival") != lookup.Key)
            ? $"{lookup.Entry} != 0 ? {lookup.Entry} : {lookup.Table.Field}.Find({lookup.Key}, "
                + $"{lookup.Hash}{Blame(lookup.Table, lookup.Rule, "arrival")})"
            : lookup.Entry;

    private void WriteStore()
    {
        string?[] parameters =
        [
            channel.Storage == Storage.Count ? null : $"{channel.Message} message, long age",
            channel.Timeouts.Count > 0 ? "long now" : null,
            .. channel.Timeouts.Where(timeout => timeout.Varies).Select(timeout => $"global::System.TimeSpan {timeout.Local}"),
            MayBeContested ? "bool isContested" : null,
        ];
        string result = channel.Storage == Storage.Indexed ? "int" : "void";
        Code.BlankLine();
        Code.Comment($"Adds a pending {channel.Model.Name}. If memory runs out, nothing has changed.");
        using (Code.Block($"private {result} {channel.Store}({Calls.List(parameters.OfType<string>())})"))
        {
            WriteReserves();
            if (!channel.IsOpen)
            {
                Code.If(
                    "IsWatched",
                    channel.Storage == Storage.Count
                        ? $"NoteCountedArrival(channel: {channel.Index}, {channel.Field});"
                        : $"NoteArrival(channel: {channel.Index}, age);");
            }

            WriteTimeOfArrival();
            Code.Line(channel.Storage switch
            {
                Storage.Count => $"{channel.Field}++;",
                Storage.Slot => $"{channel.Field}.Put(message, age);",
                Storage.Queue => $"{channel.Field}.Add(message, age);",
                Storage.Indexed => $"int slot = {channel.Field}.Add(message, age);",
                Storage.None => throw new InvalidOperationException("A channel without storage is in no matcher."),
            });
            if (channel.Holds is not null)
            {
                Code.Line($"{channel.Field}[slot].{Holds.Field} = new(slot, age);");
            }

            WriteByFit(channel.Indexes.Where(index => index.DueOf is null), index => index.Fit, index => WriteLink(index, "age"));
            WriteByFit(channel.Timeouts, timeout => timeout.Fit, WriteWait);

            WriteByFit(
                channel.Atoms.Where(atom => atom.Trigger is not null
                    && (atom.OnArrival == ArrivalEffect.Triggers || atom.IsSometimesStoredFirst)
                    && (atom.Timeout is null || atom.IsGroup)),
                atom => atom.Fit,
                atom => WriteRaise(atom, atom.IsSometimesStoredFirst ? "isContested" : null));
            if (channel.Storage == Storage.Indexed)
            {
                Code.Line("return slot;");
            }
        }
    }

    /// <summary>Whatever must grow does so first, so that a message is stored whole or not at all.</summary>
    private void WriteReserves()
    {
        string[] bySlot = [.. channel.Indexes.Select(index => index.Field), .. channel.Timeouts.Select(timeout => timeout.Field)];
        if (channel.Storage == Storage.Indexed && bySlot.Length > 0)
        {
            Code.If(
                $"{channel.Field}.IsFull",
                [$"int newSlot = {channel.Field}.Reserve();", .. bySlot.Select(field => $"{field}.Reserve(newSlot);")]);
        }
        else if (channel.Storage == Storage.Slot)
        {
            Code.Lines(channel.Timeouts.Select(timeout => $"{timeout.Field}.Reserve({StateSlot});"));
        }

        foreach (ReadySet ready in ReadySets)
        {
            IEnumerable<MessageIndex> own = ready.Members.Select(member => member.Index).Intersect(channel.Indexes);
            Code.Lines(own.Select(index => $"{ready.Field}.Reserve(message.{index.EntryField});"));
        }
    }

    private void WriteTimeOfArrival()
    {
        if (channel.Timeouts.Count > 0)
        {
            IEnumerable<string?> mayStampLater = channel.Timeouts.Select(timeout =>
                Calls.Any([timeout.Fit is null ? null : $"!{Flag(timeout.Fit)}", $"{timeout.Field}.MayStampLater({DelayOf(timeout)})"]));
            Code.Line($"now = TimeOfArrival(now, {Calls.All(mayStampLater)});");
        }
    }

    private void WriteWait(TimeoutPlan timeout)
    {
        string start = $"StartWait(ref {timeout.Field}, {WaitOf}, now, {DelayOf(timeout)})";
        if (timeout.MayBeZero || timeout.IsHurried)
        {
            Code.If($"{(timeout.IsHurried ? "Core.IsDraining || " : "")}!{start}", $"{timeout.OnDue}({Slot});");
        }
        else
        {
            Code.Line($"{start};");
        }

        WriteReadyUpdates(timeout);
    }

    private void WriteOnDue(TimeoutPlan timeout)
    {
        bool readsMessage = ReadySets.Any()
            || channel.Indexes.Exists(index => index.DueOf == timeout && (index.Table is not null || index.Order == IndexOrder.Sorted))
            || channel.Atoms.Exists(atom => atom.Timeout == timeout && atom.Rule.Atoms.Count > 1)
            || channel.Atoms.Exists(atom => atom.Timeout == timeout && atom.Trigger?.Seed == Seed.Key);
        Code.Comment($"A pending {channel.Model.Name} has waited long enough.");
        using (Code.Block($"private void {timeout.OnDue}(int slot)"))
        {
            if (channel.Storage == Storage.Indexed && readsMessage)
            {
                Code.Line($"ref var message = ref {channel.Field}[slot];");
            }

            foreach (MessageIndex index in channel.Indexes.Where(index => index.DueOf == timeout))
            {
                WriteLink(index, $"{channel.Field}.AgeOf(slot)");
            }

            WriteReadyUpdates(timeout);
            foreach (AtomPlan atom in channel.Atoms.Where(atom =>
                atom.Timeout == timeout && atom is { Trigger: not null, IsAbsence: false }))
            {
                WriteRaise(atom);
            }
        }
    }

    private void WriteRemove()
    {
        Code.Comment($"Takes a pending {channel.Model.Name} out of all that leads to it.");
        using (Code.Block($"private void {channel.Remove}({(channel.HasSlots ? "int slot" : "")})"))
        {
            if (channel is { Storage: Storage.Queue, Timeouts.Count: > 0 })
            {
                Code.Line($"long age = {channel.Field}.AgeOf(slot);");
            }

            Code.Line(channel.Storage switch
            {
                Storage.Count => $"{channel.Field}--;",
                Storage.Slot => $"var message = {channel.Field}.Take();",
                Storage.Queue or Storage.Indexed => $"var message = {channel.Field}.Remove(slot);",
                Storage.None => throw new InvalidOperationException("A channel without storage is in no matcher."),
            });
            WriteByFit(channel.Indexes.Where(index => index.DueOf is null), index => index.Fit, WriteUnlink);
            WriteDeparture();
            WriteFillRoom();
            WriteReleases(channel.Indexes);
            if (channel.Storage == Storage.Indexed)
            {
                WriteTrim();
            }
        }
    }

    private void WriteCut()
    {
        using (Code.Block($"private void {channel.Cut}(int count)"))
        using (Code.If("count > 0"))
        {
            Code.Line($"long age = {channel.Field}.RemoveFirst(count);");
            WriteDeparture();
            WriteFillRoom();
        }
    }

    private void WriteReleases(IEnumerable<MessageIndex> indexes) => WriteByFit(
        indexes.Where(index => index.Table is not null),
        index => index.Fit,
        index => Code.Line($"{index.Table!.Field}.Release(message.{index.EntryField});"));

    private void WriteFillRoom()
    {
        if (channel.Senders is { } senders)
        {
            Code.If(
                $"{senders.Field}.Count != 0",
                $"{senders.FillRoom}({(senders.Lines.Table is null ? "" : $"message.{ByKey.EntryField}")});");
        }
    }

    /// <summary>A claim is not woken yet, since the key may now be held.</summary>
    private void WriteDeparture()
    {
        WriteByFit(channel.Timeouts, timeout => timeout.Fit, WriteEndOfWait);
        WriteByFit(
            channel.Atoms.Where(atom => atom is { WakesOnDeparture: true, IsClaim: false, Trigger: not null }),
            atom => atom.Fit,
            atom => WriteRaise(atom));
    }

    private void WriteEndOfWait(TimeoutPlan timeout)
    {
        string end = $"EndWait(ref {timeout.Field}, {WaitOf})";
        List<MessageIndex> ofDue = channel.Indexes.FindAll(index => index.DueOf == timeout);
        using (Code.If(ofDue.Count == 0 ? null : $"!{end}"))
        {
            if (ofDue.Count == 0)
            {
                Code.Line($"{end};");
            }

            ofDue.ForEach(WriteUnlink);
        }
    }

    private void WriteTrim()
    {
        MatcherPlan matcher = channel.Matcher!;
        IEnumerable<string> fields =
        [
            channel.Field,
            .. channel.Indexes.Select(index => index.Field),
            .. channel.Timeouts.Select(timeout => timeout.Field),
            .. channel.Atoms.Where(atom => atom.IsGroup && matcher.Picks.ContainsKey(atom.Local)).Select(matcher.PicksOf).Distinct(),
        ];
        using (Code.If($"{channel.Field}.IsOversized"))
        {
            Code.Comment("The last message of a large backlog has gone, so its memory goes too.");
            Code.Lines(fields.Select(field => $"{field} = default;"));
            Code.Lines(ReadySets.Select(ready => $"{ready.Field}.Trim();"));
        }
    }

    private void WriteLink(MessageIndex index, string age)
    {
        string line = index.Line($"message.{index.EntryField}");
        Code.Line(index.Order switch
        {
            IndexOrder.Arrival => $"{index.Field}.Add({(index.Table is null ? "" : $"{line}, ")}slot);",
            IndexOrder.Sorted => $"{index.Field}.Add({(index.IsHeap ? "" : $"{line}, ")}slot, {SortKey(index)}, {age});",
        });
        WriteReadyUpdates(index);
    }

    private void WriteUnlink(MessageIndex index)
    {
        bool hasOwnHead = index is { Table: null, Order: IndexOrder.Arrival } or { IsHeap: true };
        Code.Line($"{index.Field}.Remove({(hasOwnHead ? "" : $"{index.Line($"message.{index.EntryField}")}, ")}slot);");
        WriteReadyUpdates(index);
    }

    private void WriteReadyUpdates(MessageIndex changed) => Code.Lines(ReadySets
        .Where(ready => ready.Members.Any(member => member.Index == changed))
        .Select(ready => $"{ready.Update}(message.{changed.EntryField});"));

    private void WriteReadyUpdates(TimeoutPlan changed) => Code.Lines(ReadySets.SelectMany(ready => ready.Members
        .Where(member => member.Atom.Timeout == changed && ReadySet.AsksOldestOnly(member.Atom))
        .Select(member => $"{ready.Update}(message.{member.Index.EntryField});")));

    /// <summary>Asks the agenda to search for what a change in this atom's messages may have made possible.</summary>
    private void WriteRaise(AtomPlan atom, string? condition = null)
    {
        Search search = atom.Trigger!;
        MessageIndex? byKey = Conditions.IndexByAllKeys(atom);
        string subject = search.Seed switch
        {
            Seed.Slot => Slot,
            Seed.Key => $"{byKey!.Table!.Field}.Pin(message.{byKey.EntryField})",
            Seed.None => "subject: 0",
            Seed.Arrival => throw new InvalidOperationException("A trigger starts from what is stored."),
        };
        using (Code.If(Calls.All([condition, Conditions.MayFit(atom, "message")])))
        {
            Code.Line($"Raise(search: {search.Number}, {subject}); // {atom.Rule.Model.Name} may fit now.");
        }
    }

    private void WriteByFit<T>(IEnumerable<T> items, Func<T, Fit?> fitOf, Action<T> write)
    {
        foreach (IGrouping<Fit?, T> same in items.GroupBy(fitOf))
        {
            using (Code.If(Flag(same.Key)))
            {
                same.ToList().ForEach(write);
            }
        }
    }
}
