using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the two methods that change a channel's pending messages, and keep its indexes, deadlines and triggers in step.</summary>
internal sealed class StorageEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    /// <summary>A state message has no slot, but its deadline needs one.</summary>
    public const string StateSlot = "1";

    private bool HasAgenda => channel.Group!.HasAgenda;

    private bool HasSlots => channel is { Storage: Storage.Slab, IsFifo: false };

    private IEnumerable<ReadySet> ReadySets => channel.Group!.ReadySets.Where(ready => ready.Members.Any(member => member.Atom.Channel == channel));

    private string Slot => channel.Storage == Storage.State ? StateSlot : "slot";

    /// <summary>Asks the agenda to search for what a change in this atom's messages may have made possible.</summary>
    public static string Raise(AtomPlan atom, string slot, string message)
    {
        Search search = atom.Trigger!;
        return $"Raise({search.Number}, " + search.Seed switch
        {
            Seed.Slot => slot,
            Seed.Key => $"{message}.{atom.Channel.Group!.IndexFor(atom, atom.Keys).EntryField}",
            _ => "0",
        } + $"); // {atom.Rule.Model.Name}";
    }

    /// <summary>The arguments that tell a key table whom to blame if the user's <c>Equals</c> throws.</summary>
    public static string Blame(KeyTablePlan table, RulePlan rule, string message) => table.RunsUserCode ? $", Core, {rule.Index}, {message}" : "";

    public void Write()
    {
        WriteStore();
        if (!channel.IsDirect)
        {
            WriteRemove();
        }
    }

    /// <summary>Whether taking one of the atom's messages can make its rule fit.</summary>
    private static bool WakesOnDeparture(AtomPlan atom) =>
        atom.IsAbsence || (atom.IsGroup && (atom.IsInGuard || atom.HasDistance || atom.Siblings.Any() || atom is { Timeout: not null, Model.IsRequired: false } or { Timeout.Varies: true }));

    /// <summary>A search is pointless while one of the rule's other channels is empty, and a message there will ask for its own.</summary>
    private static IEnumerable<string> HasPartners(AtomPlan atom) => atom.Rule.Atoms
        .Where(other => other.Model.IsRequired && other.Channel != atom.Channel).Select(other => other.Channel.HasMessages).Distinct();

    private static string? Flag(Fit? fit) => fit is null ? null : $"message.{fit.Flag}";

    private void WriteStore()
    {
        string deadlines = string.Concat(channel.Timeouts.Select(timeout => $", long {timeout.Local}"));
        Code.BlankLine();
        using (Code.Block($"private {(HasSlots ? "int" : "void")} {channel.Store}({(channel.Storage == Storage.Count ? "" : $"{channel.Message} message, long age{deadlines}")})"))
        {
            WriteReserves();
            WriteHolds();
            Code.Line(channel.Storage switch
            {
                Storage.Count => $"{channel.Field}++;",
                Storage.State => $"{channel.Field}.Put(message, age);",
                _ => $"{(HasSlots ? "int slot = " : "")}{channel.Field}.Add(message, age);",
            });
            ForEachFit(fit =>
            {
                channel.Indexes.FindAll(index => index.Fit == fit).ForEach(WriteLink);
                channel.Timeouts.FindAll(timeout => timeout.Fit == fit).ForEach(WriteWait);
                foreach (AtomPlan atom in Triggers(fit).Where(atom => !atom.IsAbsence))
                {
                    using (Code.If(Calls.All([atom is { Timeout: { } timeout, IsGroup: false } ? $"!{timeout.Field}.IsWaiting({Slot})" : null, .. HasPartners(atom)])))
                    {
                        Code.Line(Raise(atom, Slot, "message"));
                    }
                }
            }, fit => Triggers(fit).Any(atom => !atom.IsAbsence));
            if (HasSlots)
            {
                Code.Line("return slot;");
            }
        }
    }

    private void WriteRemove()
    {
        using (Code.Block($"private {(channel.Storage == Storage.Count ? "void" : channel.Message)} {channel.Remove}({(channel.Storage == Storage.Slab ? "int slot" : "")})"))
        {
            Code.Line(channel.Storage switch
            {
                Storage.Count => $"{channel.Field}--;",
                Storage.State => $"var message = {channel.Field}.Take();",
                _ => $"var message = {channel.Field}.Remove(slot);",
            });
            ForEachFit(fit =>
            {
                foreach (AtomPlan atom in Triggers(fit).Where(WakesOnDeparture))
                {
                    Code.Line(Raise(atom, Slot, "message"));
                }

                channel.Indexes.FindAll(index => index.Fit == fit).ForEach(WriteUnlink);
                channel.Timeouts.FindAll(timeout => timeout.Fit == fit).ForEach(timeout => Code.Line($"{timeout.Field}.Remove({Slot});"));
            }, fit => Triggers(fit).Any(WakesOnDeparture));
            if (HasSlots)
            {
                IEnumerable<string> fields = [channel.Field, .. channel.Indexes.Select(index => index.Field), .. channel.Timeouts.Select(timeout => timeout.Field)];
                IEnumerable<string> picks = channel.Atoms.Where(atom => atom.IsGroup && channel.Group!.Picks.ContainsKey(atom.Local)).Select(channel.Group!.PicksOf).Distinct();
                Code.If($"{channel.Field}.IsOversized", [.. fields.Concat(picks).Select(field => $"{field} = default;"), .. ReadySets.Select(ready => $"{ready.Field}.Trim();")]);
            }

            if (channel.Storage != Storage.Count)
            {
                Code.Line("return message;");
            }
        }
    }

    /// <summary>Whatever must grow does so first, so that a message is stored whole or not at all.</summary>
    private void WriteReserves()
    {
        string[] bySlot = [.. channel.Indexes.Select(index => index.Field), .. channel.Timeouts.Select(timeout => timeout.Field)];
        if (HasSlots && bySlot.Length > 0)
        {
            Code.If($"{channel.Field}.IsFull", [$"int _next = {channel.Field}.Reserve();", .. bySlot.Select(field => $"{field}.Reserve(_next);")]);
        }
        else
        {
            Code.Lines(channel.Timeouts.Select(timeout => $"{timeout.Field}.Reserve({StateSlot});"));
        }

        Code.Lines(channel.Indexes.Where(index => index.Order is not null).Select(index => $"({index.Order} ??= new()).Reserve();"));
    }

    private void WriteWait(Timeout timeout)
    {
        using (Code.If(timeout.IsHurried ? "!Core.IsDraining" : null))
        {
            Code.Line($"{timeout.Field}.{(timeout.Varies ? "Insert" : "Add")}({Slot}, {timeout.Local});");
        }
    }

    private void WriteHolds()
    {
        foreach (MessageIndex index in channel.Indexes.Where(index => index.Table is not null))
        {
            using (Code.If(Flag(index.Fit)))
            {
                Code.Line($"message.{index.EntryField} = {index.Table!.Field}.Hold({index.KeyOf("message")}{Blame(index.Table, index.FirstAtom.Rule, "message")});");
                Code.Lines(ReadySets.Where(ready => ready.Members.Any(member => member.Index == index)).Select(ready => $"{ready.Field}.Reserve(message.{index.EntryField});"));
            }
        }
    }

    private void WriteLink(MessageIndex index)
    {
        string order = index.Order is null ? "" : $", {index.Order}, message.{index.Fit!.DistanceField}";
        if (index.Table is null)
        {
            Code.Line($"{index.Field}.Add(slot{order});");
            return;
        }

        Code.Line($"{index.Field}.Add({index.Line("message." + index.EntryField)}, slot{(order.Length == 0 ? "" : $"{order}, message.{index.EntryField}")});");
        WriteReadyUpdates(index);
    }

    private void WriteUnlink(MessageIndex index)
    {
        string order = index.Order is null ? "" : $", {index.Order}, message.{index.Fit!.DistanceField}";
        if (index.Table is not { } table)
        {
            Code.Line($"{index.Field}.Remove(slot{order});");
            return;
        }

        Code.Line($"{index.Field}.Remove({index.Line("message." + index.EntryField)}, slot{(order.Length == 0 ? "" : $"{order}, message.{index.EntryField}")});");
        WriteReadyUpdates(index);
        Code.Line($"{table.Field}.{(HasAgenda ? "ReleaseLater" : "Release")}(message.{index.EntryField});");
    }

    private void WriteReadyUpdates(MessageIndex changed) =>
        channel.Group!.ReadySets.FindAll(ready => ready.Members.Any(member => member.Index == changed)).ForEach(ready => Code.Line($"{ready.Update}(message.{changed.EntryField});"));

    private IEnumerable<AtomPlan> Triggers(Fit? fit) => channel.Atoms.Where(atom => HasAgenda && atom.Fit == fit && atom.Trigger is not null);

    private void ForEachFit(Action<Fit?> write, Func<Fit?, bool> raises)
    {
        foreach (Fit? fit in channel.Fits.Prepend(null).Where(fit => raises(fit) || channel.Indexes.Exists(index => index.Fit == fit) || channel.Timeouts.Exists(timeout => timeout.Fit == fit)))
        {
            using (Code.If(Flag(fit)))
            {
                write(fit);
            }
        }
    }
}
