using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the call of a channel in a group: test the message, take the lock, match, and keep the message if no rule takes it.</summary>
internal sealed class CallEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private readonly PreparationEmitter preparation = new(plan, code, channel);
    private readonly StorageEmitter storage = new(plan, code, channel);

    private CallerCode Caller => CallerOf(channel);

    private GroupPlan Group => channel.Group!;

    /// <summary>A durable message that has been accepted once is never refused.</summary>
    private string? IsNew => channel.Model.IsDurable ? $"!{Calls.Durable}Sites.IsAccepted(arrival.{channel.Tag})" : null;

    /// <summary>
    /// Whether the call mostly just hands over a value. Its rare routes make it look too large to the JIT, and a ValueTask
    /// that is returned from a real call is written in halves and read whole, which stalls for as long as the match takes.
    /// </summary>
    private bool IsShort => channel is { Model.Call: CallKind.AwaitsValueTask, Group.Tables: [], Atoms: [{ Rule: { IsTrivial: true } or { CanFold: true } }] }
        && !Plan.RunsUserCode;

    public void Write()
    {
        Code.BlankLine();
        if (channel.IsOpen)
        {
            WriteCopy();
        }
        else
        {
            WriteCall();
        }

        preparation.WriteTestMethod();
    }

    /// <summary>An open channel takes the lock and fires the rules itself. All that is left is to test and store a copy.</summary>
    private void WriteCopy()
    {
        using (Code.Block($"private int {channel.OnCall}({channel.Message} arrival, long age)"))
        {
            preparation.Write();
            storage.WriteCallOfStore("arrival", "age", needsSlot: true, isArrival: true);
            Code.Line("return slot;");
        }
    }

    private void WriteCall()
    {
        string restore = channel.Model.IsState ? ", long restoredAge = 0" : "";
        Code.Lines(IsShort ? [Calls.MethodImpl("AggressiveInlining")] : []);
        using (Code.Block($"public {Caller.ReturnType} {channel.OnCall}({channel.Message} arrival{Caller.TokenParameter}{restore})"))
        {
            if (!channel.IsDirect)
            {
                WriteRefusals(channel, "Core");
                preparation.Write();
            }

            Code.BlankLine();
            Code.Line("Enter();");
            Code.Line("bool isLocked = true;");
            using (Code.Block("try"))
            {
                WriteAdmission();
                WriteMatching();
                WriteStoring();
            }

            using (Code.Block("finally"))
            {
                Code.If("isLocked", "ExitAfterException();");
            }
        }
    }

    private void RefuseIf(string condition, string exception) => Code.If(condition, [.. Exit(Group), Caller.Fail(exception)]);

    private void WriteAdmission()
    {
        if (channel.Model.IsState)
        {
            Code.If($"restoredAge != 0 && !{channel.Field}.IsOwedSince(restoredAge)", ["// The failed rule had sent its state already.", .. Exit(Group), "return;"]);
        }

        if (channel.Model.Replies)
        {
            RefuseIf("!Core.IsOpen", "Core.Refusal()");
        }
        else
        {
            // The status is read once: had it changed since, CloseAsync would wait for this lock.
            Code.Line("bool isOpen = Core.IsOpen;");
            RefuseIf($"!isOpen && !StillAccepts({(channel.Model.IsState ? $"isState: true, {channel.Field}.IsOwed" : "")})", "Core.Refusal()");
        }

        if (channel.NeedsAttach)
        {
            RefuseIf(channel.Model.Replies ? "!IsAttached" : "!WasAttached", $"NotAttached({channel.Index})");
        }

        if (channel.Model.IsState)
        {
            RefuseIf($"{channel.Field}.IsPending", $"ChannelFull({channel.Index}, 1)");
        }

        if (channel.Storage != Storage.Count)
        {
            Code.Line(channel.Model.IsState ? "long age = restoredAge != 0 ? restoredAge : NextAge();" : "long age = NextAge();");
        }
    }

    private void WriteMatching()
    {
        Code.Lines(channel.Lookups.Select(lookup =>
            $"int {lookup.Entry} = {lookup.Table.Field}.Find({lookup.Key}, {lookup.Hash}{Blame(lookup.Table, lookup.Rule, "arrival")});"));
        Code.Lines(channel.Atoms.Exists(atom => atom.MayBeOutranked) ? ["bool isContested = false;"] : []);
        if (channel.Atoms.Exists(atom => atom.Completion is not null))
        {
            using (Code.If(channel.Model.Replies ? null : "isOpen"))
            {
                new ArrivalEmitter(Plan, Code, channel).Write();
            }
        }
    }

    private void WriteStoring()
    {
        int? limit = channel.Model.IsState ? null : channel.Model.Limit;
        Code.BlankLine();
        Code.Comment("No rule takes the message yet.");
        if (limit is not null && !channel.HasTriggers)
        {
            RefuseIf(Calls.All([limit == 0 ? "true" : Conditions.Has(channel, limit.Value), IsNew])!, $"ChannelFull({channel.Index}, {limit})");
        }

        Code.Lines(channel.Model.Replies ? [Caller.RentWaiter] : []);
        bool mayBeTakenBack = limit is not null && channel.HasTriggers;
        storage.WriteCallOfStore("arrival", "age", needsSlot: channel.Storage == Storage.Indexed && (mayBeTakenBack || channel.Model.Replies), isArrival: true);
        if (channel.Model.Replies)
        {
            string waits = channel.Atoms.TrueForAll(atom => atom.Rule.IsQuick) ? "WaitsWithoutContextIn" : "WaitsIn";
            Code.Line($"arrival.Caller.{waits}(this, {channel.Index}, slot);");
        }

        if (channel.Model is { IsDurable: true, Replies: false } && Group.HasAgenda)
        {
            Code.If($"{Calls.Durable}Sites.IsLoading(Core)", "// Nothing may match until all the stored messages are back.", Unlocking, "Exit();", "return;");
        }

        if (mayBeTakenBack)
        {
            Code.If(
                Calls.All([Conditions.Has(channel, limit!.Value + 1L), IsNew, $"!BestMatchTakesFrom({channel.Index})"])!,
                [$"{channel.Remove}({(channel.HasSlots ? "slot" : "")});", .. Exit(Group), Caller.Fail($"ChannelFull({channel.Index}, {limit})")]);
        }

        Code.Lines(Exit(Group, Caller.Waiter));
        Code.Lines(channel.Model.Replies ? Caller.Wait(mayBePending: true) : []);
    }
}
