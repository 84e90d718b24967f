using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the class of a group: its storage, and what the runtime asks of it.</summary>
internal sealed class GroupEmitter(ClassPlan plan, CodeWriter code, GroupPlan group) : Emitter(plan, code)
{
    public void Write()
    {
        Code.BlankLine();
        Code.Comment(group.Channels is [{ IsDirect: true } direct]
            ? $"The messages of {direct.Model.Name} that no rule has taken."
            : $"{Calls.List(group.Channels.Select(channel => channel.Model.Name))}: matched under one lock, which no other channel shares.");
        using (Code.Block($"public sealed class {group.Type}({R}JoinCore core, {OwnerType} owner) : {R}{(group.HasAgenda ? "AgendaGroup" : "JoinGroup")}(core)"))
        {
            WriteFields();
            foreach (ChannelPlan channel in group.Channels)
            {
                new CallEmitter(Plan, Code, channel).Write();
            }

            if (group.HasAgenda)
            {
                new AgendaEmitter(Plan, Code, group).Write();
            }

            foreach (ChannelPlan channel in group.Channels)
            {
                new StorageEmitter(Plan, Code, channel).Write();
            }

            WriteCollect();
            WriteWithdrawal();
        }
    }

    private void WriteFields()
    {
        foreach (ChannelPlan channel in group.Channels)
        {
            Code.Line(channel.Storage switch
            {
                Storage.Count => $"private long {channel.Field}; // No data, and no rule can tell their ages apart: a count will do.",
                Storage.State => $"public {R}StateSlot<{channel.Message}> {channel.Field};",
                _ => $"private {R}Slab<{channel.Message}> {channel.Field};",
            });
            foreach (MessageIndex index in channel.Indexes)
            {
                Code.Line($"private {R}{(index.Table is null ? "Line" : "KeyedLines")} {index.Field};");
                if (index.Order is not null)
                {
                    Code.Line($"private {R}NearestFirst? {index.Order};");
                }
            }

            channel.Timeouts.ForEach(timeout => Code.Line($"private {R}Deadlines {timeout.Field};"));
        }

        foreach (KeyTablePlan table in group.Tables)
        {
            Code.Line($"private {R}KeyTable<{table.KeyType}, {table.ChainsType}> {table.Field};");
            Code.Line($"private const int {Calls.List(table.Indexes.Select((index, i) => $"{index.Column} = {i}"))};");
            Code.Line($"[global::System.Runtime.CompilerServices.InlineArray({table.Indexes.Count})] private struct {table.ChainsType} {{ private {R}Chain first; }}");
        }

        foreach (string picks in group.Picks.Values)
        {
            Code.Line($"private global::System.Collections.Generic.List<int>? {picks};");
        }
    }

    private void WriteCollect()
    {
        Code.BlankLine();
        using (Code.Block($"protected override void Collect({R}MessageCollector collector)"))
        {
            foreach (ChannelPlan channel in group.Channels)
            {
                Code.Line(channel.Storage switch
                {
                    Storage.Count => $"collector.Add(new {channel.Message}(), {channel.Field});",
                    Storage.State => $"collector.Add(ref {channel.Field});",
                    _ => $"collector.Add(ref {channel.Field}, replies: {Literals.Of(channel.Model.Replies)});",
                });
            }
        }
    }

    private void WriteWithdrawal()
    {
        if (!group.Channels.Any(channel => channel.Model.Replies))
        {
            return;
        }

        using (Code.Block($"protected override bool TryRemove({R}Waiter caller)"))
        {
            Code.Line("int slot = caller.Slot;");
            foreach (ChannelPlan channel in group.Channels.Where(channel => channel.Model.Replies))
            {
                Code.If($"caller.Channel == {channel.Index} && {channel.Field}.Holds(slot) && {channel.Field}[slot].Caller == caller", $"{channel.Remove}(slot);", "return true;");
            }

            Code.Line("return false;");
        }
    }
}
