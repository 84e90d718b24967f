using JoinGen.Generator.Planning;

namespace JoinGen.Generator.Emitting;

// In a channel with holds, a message leaves in two steps: first the rules lose sight of it, and later its key or its room is free.
internal sealed partial class StorageEmitter
{
    private HoldPlan Holds => channel.Holds!;

    private MessageIndex ByKey => channel.KeyIndex!;

    private void WriteHolds()
    {
        using (Code.Block($"private void {channel.Remove}(int slot)"))
        {
            Code.Line($"{Holds.Take}(slot, {R}HoldStatus.Held);");
            Code.Line($"{Holds.Free}(slot, isReplaced: false);");
        }

        WriteTakeHold();
        WriteFreeHold();
        if (channel.Model.IsDurable || channel.Atoms.Exists(atom => atom.IsClaim))
        {
            WriteClaim();
        }

        if (channel.Model.IsDurable)
        {
            WriteReclaim();
        }
    }

    /// <summary>Nothing matches while the store is read, but a meter may count the messages from another thread.</summary>
    private void WriteReclaim()
    {
        bool hasKey = ByKey.Table is not null;
        using (Code.Block($"public {R}Hold {Holds.Reclaim}({(hasKey ? $"{ByKey.Key[0].Type.Code} _key" : "")})"))
        {
            Code.Line("Enter();");
            using (Code.Block("try"))
            {
                Code.Line($"return {Holds.Claim}({(hasKey ? "_key" : "")});");
            }

            using (Code.Block("finally"))
            {
                Code.Line("Exit();");
            }
        }
    }

    private void WriteTakeHold()
    {
        MessageIndex[] others = [.. channel.Indexes.Where(index => index != ByKey)];
        using (Code.Block($"private void {Holds.Take}(int slot, {R}HoldStatus _status)"))
        {
            Code.Line($"ref var message = ref {channel.Field}[slot];");
            Code.Line($"message.{Holds.Field}.Status = _status;");
            WriteByFit(others.Where(index => index.DueOf is null), index => index.Fit, WriteUnlink);
            WriteDeparture();
            WriteReleases(others);
        }
    }

    private void WriteFreeHold()
    {
        using (Code.Block($"private void {Holds.Free}(int slot, bool isReplaced)"))
        {
            Code.Line($"var message = {channel.Field}.Remove(slot);");
            WriteUnlink(ByKey);
            List<AtomPlan> claims = channel.Atoms.FindAll(atom => atom is { IsClaim: true, Trigger: not null });
            using (Code.If(claims.Count > 0 || channel.Senders is not null ? "!isReplaced" : null))
            {
                claims.ForEach(claim => WriteRaise(claim));
                WriteFillRoom();
            }

            WriteReleases([ByKey]);
            WriteTrim();
        }
    }

    private void WriteClaim()
    {
        KeyTablePlan? table = ByKey.Table;
        using (Code.Block($"public {R}Hold {Holds.Claim}({(table is null ? "" : $"{ByKey.Key[0].Type.Code} _key")})"))
        {
            Code.Line($"var message = new {channel.Message}(){(table is null ? "" : $" {{ {ByKey.Key[0].Part.Code} = _key }}")};");
            if (table is not null)
            {
                Code.Line($"int entry = {table.Field}.Hold(_key{Blame(table, ByKey.Rule, "message")});");
            }

            if (channel.Model.IsState)
            {
                string[] release = table is null ? [] : [$"{table.Field}.Release(entry);"];
                Code.If(
                    $"{ByKey.First(table is null ? null : "entry")} != 0",
                    ["// Equal claims in one match are one claim.", .. release, "return default;"]);
            }

            if (table is not null)
            {
                Code.Line($"message.{ByKey.EntryField} = entry;");
            }

            WriteReserves();
            Code.Line("long age = NextAge();");
            Code.Line($"int slot = {channel.Field}.Add(message, age);");
            WriteLink(ByKey, "age");
            Code.Line($"return {channel.Field}[slot].{Holds.Field} = new(slot, age) {{ Status = {R}HoldStatus.Held }};");
        }
    }
}
