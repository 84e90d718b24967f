using JoinGen.Generator.Planning;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the methods that keep a channel's senders waiting, and accept them as room appears.</summary>
internal sealed class SenderEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private SenderPlan Senders => channel.Senders!;

    private MessageIndex Lines => Senders.Lines;

    private KeyTablePlan? Table => Lines.Table;

    private string? Entry => Table is null ? null : "entry";

    private string Line => Table is null ? "" : $"{Lines.Line("entry")}, ";

    public void WriteFields()
    {
        Code.Line($"private {R}Slab<{R}WaitingSender<{channel.Message}>> {Senders.Field};");
        Code.Line($"private {R}{(Table is null ? "Line" : "KeyedLines")} {Lines.Field};");
        if (channel.Model.LimitFrom is not null)
        {
            Code.Line($"private int {Senders.Limit};");
        }
    }

    public void Write()
    {
        Code.BlankLine();
        WriteWait();
        WriteFillRoom();
        WriteAccept();
        WriteRemove();
    }

    private void WriteWait()
    {
        using (Code.Block($"private {CallerOf(channel).WaiterType} {Senders.Wait}({channel.Message} message)"))
        {
            Code.Line("PrepareToAccept();");
            Code.If($"{Senders.Field}.IsFull", $"{Lines.Field}.Reserve({Senders.Field}.Reserve());");
            Code.Line($"var caller = {CallerOf(channel).WaiterType}.Rent();");
            if (Table is not null)
            {
                Code.Line($"int entry = {Table.Field}.Hold({Lines.KeyOf("message")}{Blame(Table, Lines.Rule, "message")});");
            }

            Code.Line("long age = NextAge();");
            Code.If("IsWatched", $"NoteArrival({channel.Index}, age);");
            Code.Line($"int slot = {Senders.Field}.Add(new(message, caller, {Entry ?? "0"}), age);");
            Code.Line($"{Lines.Field}.Add({Line}slot);");
            Code.Line($"caller.WaitsWithoutContextIn(this, {channel.Index}, slot);");
            if (channel.Model.LimitFrom is not null)
            {
                Code.Comment("The limit may have grown since the others began to wait.");
                Code.Line($"{Senders.FillRoom}({Entry});");
            }

            Code.Line("return caller;");
        }
    }

    private void WriteFillRoom()
    {
        string limit = channel.Model.LimitFrom is null ? $"{channel.Model.Limit}" : Senders.Limit;
        using (Code.Block($"private void {Senders.FillRoom}({(Table is null ? "" : "int entry")})"))
        {
            using (Code.Block("try"))
            using (Code.Block(
                $"while ({Conditions.CountForLimit(channel, Entry)} < {limit} && {Lines.First(Entry)} is not 0 and var slot)"))
            {
                Code.Line($"{Senders.Accept}(slot);");
            }

            using (Code.Block("catch (global::System.OutOfMemoryException exception)"))
            {
                Code.Line("FailedToAccept(exception);");
            }
        }
    }

    private void WriteAccept()
    {
        using (Code.Block($"private void {Senders.Accept}(int slot)"))
        {
            Code.Line($"var _sender = {Senders.Field}[slot];");
            Code.Line("var message = _sender.Message;");
            if (Table is not null)
            {
                Code.Line($"message.{channel.KeyIndex!.EntryField} = _sender.Entry;");
            }

            if (channel.Timeouts.Count > 0)
            {
                Code.Line("long now = ReadClockOrLast();");
            }

            Code.Line("long age = NextAge();");
            new StorageEmitter(Plan, Code, channel).WriteCallOfStore("message", "age", needsSlot: false, Origin.Return);
            Code.If("IsWatched", $"NoteAcceptance({channel.Index}, age, {Senders.Field}.AgeOf(slot));");
            Code.Line($"{Senders.Remove}(slot);");
            Code.Line("Accept(_sender.Caller);");
        }
    }

    private void WriteRemove()
    {
        using (Code.Block($"private void {Senders.Remove}(int slot)"))
        {
            Code.Line($"{(Table is null ? "" : "int entry = ")}{Senders.Field}.Remove(slot){(Table is null ? "" : ".Entry")};");
            Code.Line($"{Lines.Field}.Remove({Line}slot);");
            if (Table is not null)
            {
                Code.Line($"{Table.Field}.Release(entry);");
            }

            Code.If($"{Senders.Field}.IsOversized", $"{Senders.Field} = default;", $"{Lines.Field} = default;");
        }
    }
}
