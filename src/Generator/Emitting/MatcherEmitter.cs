using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the class of a matcher: its storage, and what the runtime asks of it.</summary>
internal sealed class MatcherEmitter(ClassPlan plan, CodeWriter code, MatcherPlan matcher) : Emitter(plan, code)
{
    private string BaseType => matcher.IsInNet ? "AttachedGroup" : matcher.HasAgenda ? "AgendaGroup" : "JoinGroup";

    public void Write()
    {
        Code.BlankLine();
        Code.Comment(matcher.Channels is [{ IsDirect: true } direct]
            ? $"The messages of {direct.Model.Name} that no rule has taken."
            : $"{Calls.List(matcher.Channels.Select(channel => channel.Model.Name))}: matched under one lock, "
                + $"{(matcher.IsInNet ? "shared with all that is attached to the same open channels" : "which no other channel shares")}.");
        using (Code.Block($"public sealed class {matcher.Type}({R}JoinCore core, {OwnerType} owner) : {R}{BaseType}(core)"))
        {
            Code.Comment("The pending messages, and the indexes that lead to them. A slot is the place of a message, an entry is that of");
            Code.Comment("a key, and 0 stands for none. A line lists slots in order. An age numbers the messages as they arrive.");
            WriteFields();
            foreach (ChannelPlan channel in matcher.Channels)
            {
                new CallEmitter(Plan, Code, channel).Write();
            }

            if (matcher.HasAgenda)
            {
                new AgendaEmitter(Plan, Code, matcher).Write();
            }

            foreach (ChannelPlan channel in matcher.Channels)
            {
                WriteStorage(channel);
            }

            matcher.ReadySets.ForEach(ready => new ReadySetEmitter(Plan, Code, ready).Write());
            foreach (AtomPlan atom in matcher.Channels
                .SelectMany(channel => channel.Indexes)
                .Select(index => index.SortedFor)
                .OfType<AtomPlan>()
                .Distinct())
            {
                new OrderEmitter(Plan, Code, atom.Rule).WriteSortKey(atom.Ordering!);
            }

            if (matcher.IsInNet)
            {
                new InletEmitter(Plan, Code, matcher).Write();
            }

            WriteCollect();
            WriteWithdrawal();
        }
    }

    private void WriteStorage(ChannelPlan channel)
    {
        new StorageEmitter(Plan, Code, channel).Write();
        if (channel.Holds is not null)
        {
            new HoldEmitter(Plan, Code, channel).Write();
        }

        if (channel.Senders is not null)
        {
            new SenderEmitter(Plan, Code, channel).Write();
        }
    }

    private void WriteFields()
    {
        foreach (ChannelPlan channel in matcher.Channels)
        {
            Code.Line(channel.Storage switch
            {
                Storage.Count => $"private long {channel.Field}; // No data, and no rule can tell their ages apart: a count will do.",
                Storage.Slot => $"public {R}StateSlot<{channel.Message}> {channel.Field};",
                Storage.Queue => $"private {R}Fifo<{channel.Message}> {channel.Field};",
                Storage.Indexed => $"private {R}Slab<{channel.Message}> {channel.Field};",
                Storage.None => throw new InvalidOperationException("A channel without storage is in no matcher."),
            });
            foreach (MessageIndex index in channel.Indexes)
            {
                string type = index.Order switch
                {
                    IndexOrder.Arrival => index.Table is null ? "Line" : "KeyedLines",
                    IndexOrder.Sorted => $"Sorted{(index.IsHeap ? "Heap" : "Lines")}<{index.SortedFor?.Ordering!.Type ?? "long"}>",
                };
                Code.Line($"private {R}{type} {index.Field};");
            }

            channel.Timeouts.ForEach(timeout =>
                Code.Line($"private {R}{(channel.Storage == Storage.Queue ? "Queue" : "")}Deadlines {timeout.Field};"));
            if (channel.Senders is not null)
            {
                new SenderEmitter(Plan, Code, channel).WriteFields();
            }
        }

        foreach (KeyTablePlan table in matcher.Tables)
        {
            Code.Line($"private {R}KeyTable<{table.KeyType}, {table.ChainsType}> {table.Field};");
            Code.Line($"private const int {Calls.List(table.Indexes.Select((index, i) => $"{index.Column} = {i}"))};");
            Code.Line($"[global::System.Runtime.CompilerServices.InlineArray({table.Indexes.Count})] private struct {table.ChainsType} {{ "
                + $"private {R}Chain first; }}");
        }

        foreach (AtomPlan claim in matcher.Rules
            .SelectMany(rule => rule.Atoms)
            .Where(atom => atom is { IsClaim: true, KeyPattern: MemberPattern }))
        {
            Code.Line($"private {claim.Channel.KeyIndex!.Key[0].Type.Code} {claim.FixedKey};");
        }

        foreach (ReadySet ready in matcher.ReadySets)
        {
            Code.Line($"private {R}{(ready.Ordering is { } order ? $"SortedHeap<{order.Type}>" : "ReadyKeys")} {ready.Field};");
        }

        foreach (string picks in matcher.Picks.Values)
        {
            Code.Line($"private global::System.Collections.Generic.List<int>? {picks};");
        }
    }

    private void WriteCollect()
    {
        Code.BlankLine();
        Code.Comment("Lists the pending messages, for inspection and for closing.");
        using (Code.Block($"protected override void Collect({R}MessageCollector collector)"))
        {
            foreach (ChannelPlan channel in matcher.Channels)
            {
                Code.Line(channel.Storage switch
                {
                    Storage.Count => $"collector.Add(new {channel.Message}(), {channel.Field});",
                    Storage.Queue or Storage.Slot => $"collector.Add(ref {channel.Field});",
                    _ when channel.Holds is { } holds =>
                        $"collector.Add(ref {channel.Field}, static message => message.{holds.Field}.Status);",
                    _ => $"collector.Add(ref {channel.Field}, replies: {Literals.Of(channel.Model.Replies)});",
                });
                if (channel.Senders is { } senders)
                {
                    Code.Line($"collector.AddSenders(ref {senders.Field});");
                }
            }
        }
    }

    private void WriteWithdrawal()
    {
        ChannelPlan[] channels = [.. matcher.Channels.Where(channel => channel.Model.Call != CallKind.GoesOn && !channel.IsOpen)];
        if (channels.Length == 0)
        {
            return;
        }

        Code.Comment("Withdraws the message of a caller who has given up, unless a rule has taken it.");
        using (Code.Block($"protected override bool TryRemove({R}Waiter caller)"))
        {
            Code.Line("int slot = caller.Slot;");
            foreach (ChannelPlan channel in channels)
            {
                string field = channel.Senders?.Field ?? channel.Field;
                string remove = channel.Senders?.Remove ?? channel.Remove;
                Code.If(
                    $"caller.Channel == {channel.Index} && {field}.Holds(slot) && {field}[slot].Caller == caller",
                    $"{remove}(slot);",
                    "return true;");
            }

            Code.Line("return false;");
        }
    }
}
