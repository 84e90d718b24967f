using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the two methods that change a channel's pending messages, and keep its indexes, deadlines and triggers in step.</summary>
internal sealed class StorageEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    /// <summary>A state message has no slot, but its deadline needs one.</summary>
    public const string StateSlot = "1";

    private bool HasAgenda => channel.Group!.HasAgenda;

    private string Slot => channel.Storage == Storage.State ? StateSlot : "slot";

    /// <summary>Asks the agenda to search for what a change in this atom's messages may have made possible.</summary>
    public static string Raise(AtomPlan atom, string slot)
    {
        Search search = atom.Trigger!;
        return $"Raise({search.Number}, " + search.Seed switch
        {
            Seed.Slot => slot,
            Seed.Key => $"{atom.Channel.Group!.IndexFor(atom, atom.Keys).Field}.EntryOf({slot})",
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
    private static bool WakesOnDeparture(AtomPlan atom) => atom.IsAbsence || (atom.IsGroup && (atom.IsInGuard || atom.HasDistance || atom.Siblings.Any()));

    private static string? Flag(Fit? fit) => fit is null ? null : $"message.{fit.Flag}";

    private void WriteStore()
    {
        string deadlines = string.Concat(channel.Timeouts.Select(timeout => $", long {timeout.Local}"));
        Code.BlankLine();
        using (Code.Block($"private {(channel.Storage == Storage.Slab ? "int" : "void")} {channel.Store}({(channel.Storage == Storage.Count ? "" : $"in {channel.Message} message, long age{deadlines}")})"))
        {
            Code.Line(channel.Storage switch
            {
                Storage.Count => $"{channel.Field}++;",
                Storage.State => $"{channel.Field}.Put(message, age);",
                _ => $"int slot = {channel.Field}.Add(message, age);",
            });
            ForEachFit(fit =>
            {
                foreach (MessageIndex index in channel.Indexes.Where(index => index.Fit == fit))
                {
                    string entry = index.Table is { } table ? $"{table.Field}.Hold({index.KeyOf("message")}{Blame(table, index.FirstAtom.Rule, "message")}), " : "";
                    Code.Line($"{index.Field}.Add({entry}slot{(index.Order is null ? "" : $", {index.Order} ??= new(), message.{fit!.DistanceField}")});");
                }

                channel.Timeouts.FindAll(timeout => timeout.Fit == fit).ForEach(timeout => Code.Line($"{timeout.Field}.Add({Slot}, {timeout.Local});"));
                foreach (AtomPlan atom in Triggers(fit).Where(atom => !atom.IsAbsence))
                {
                    using (Code.If(atom is { Timeout: { } timeout, IsGroup: false } ? $"!{timeout.Field}.IsWaiting({Slot})" : null))
                    {
                        Code.Line(Raise(atom, Slot));
                    }
                }
            }, fit => Triggers(fit).Any(atom => !atom.IsAbsence));
            if (channel.Storage == Storage.Slab)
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
                    Code.Line(Raise(atom, Slot));
                }

                foreach (MessageIndex index in channel.Indexes.Where(index => index.Fit == fit))
                {
                    string remove = $"{index.Field}.Remove(slot{(index.Order is null ? "" : $", {index.Order}, message.{fit!.DistanceField}")})";
                    Code.Line(index.Table is null ? $"{remove};" : $"{index.Table.Field}.{(HasAgenda ? "ReleaseLater" : "Release")}({remove});");
                }

                channel.Timeouts.FindAll(timeout => timeout.Fit == fit).ForEach(timeout => Code.Line($"{timeout.Field}.Remove({Slot});"));
            }, fit => Triggers(fit).Any(WakesOnDeparture));
            if (channel.Storage != Storage.Count)
            {
                Code.Line("return message;");
            }
        }
    }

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
