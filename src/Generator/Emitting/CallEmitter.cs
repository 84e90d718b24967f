using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes the call of a channel in a matcher: test the message, take the lock, match, and keep the message if no rule takes it.
/// </summary>
internal sealed class CallEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private readonly PreparationEmitter preparation = new(plan, code, channel);
    private readonly StorageEmitter storage = new(plan, code, channel);
    private readonly LimitEmitter limit = new(plan, code, channel);
    private readonly MatchMethodEmitter matchMethods = new(plan, code, channel);

    private CallerCode Caller => CallerOf(channel);

    private MatcherPlan Matcher => channel.Matcher!;

    /// <summary>
    /// Whether the call mostly just hands over a value. Its rare routes make it look too large to the JIT, and a ValueTask
    /// that is returned from a real call is written in halves and read whole, which stalls for as long as the match takes.
    /// </summary>
    private bool IsShort => channel is { Model.Call: CallKind.AwaitsValueTask, Matcher.Tables: [], Atoms: [var only] }
        && (only.Rule.IsTrivial || only.Rule.CanFold)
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

        matchMethods.WriteMethods();
        preparation.WriteTestMethod();
    }

    /// <summary>An open channel takes the lock and fires the rules itself. All that is left is to test and store a copy.</summary>
    private void WriteCopy()
    {
        using (Code.Block($"private int {channel.OnCall}({channel.Message} arrival, long age)"))
        {
            preparation.Write();
            storage.WriteCallOfStore("arrival", "age", needsSlot: true, Origin.Call);
            Code.Line("return slot;");
        }
    }

    private void WriteCall()
    {
        string restore = channel.IsSlot ? ", long restoredAge = 0" : channel.ReturnsByCall ? ", bool isReturning = false" : "";
        Code.Comment(
            $"A call of {channel.Model.Name}: take the lock, fire the best rule that its message completes, or else store the message.");
        if (IsShort)
        {
            Code.Line(Calls.MethodImpl("AggressiveInlining"));
        }

        using (Code.Block($"public {Caller.ReturnType} {channel.OnCall}({channel.Message} arrival{Caller.TokenParameter}{restore})"))
        {
            if (!channel.IsDirect)
            {
                WriteRefusals(channel, "Core");
                preparation.Write();
            }

            Code.BlankLine();
            Code.Comment("Each way out releases the lock itself, so that no rule runs under it.");
            WriteUnderLock(() =>
            {
                WriteAdmission();
                WriteMatching();
                WriteStoring();
            });
        }
    }

    private void WriteAdmission()
    {
        if (channel.IsSlot)
        {
            Code.Comment("A rule that has failed puts its state back through here, with the age that it had.");
            Code.If(
                $"restoredAge != 0 && !{channel.Field}.IsOwedSince(restoredAge)",
                ["// The failed rule had sent its state already.", .. Exit(Matcher), "return;"]);
        }

        // The status is read once: had it changed since, CloseAsync would wait for this lock.
        if (!channel.Model.Replies)
        {
            Code.Comment("An object that is closing still accepts messages, but fires no rule.");
            Code.Line("bool isOpen = Core.IsOpen;");
        }

        string? isNew = channel.ReturnsByCall ? "!isReturning" : null;
        if (channel.Model.Replies)
        {
            RefuseIf(channel, "!Core.IsOpen", "Core.Refusal()");
        }
        else if (channel.IsSlot)
        {
            RefuseIf(channel, $"!isOpen && !StillAccepts(isState: true, {channel.Field}.IsOwed)", "Core.Refusal()");
            RefuseIf(channel, $"{channel.Field}.IsPending", $"ChannelFull(channel: {channel.Index}, limit: 1)");
        }
        else if (!channel.Model.IsState)
        {
            RefuseIf(channel, Calls.All(["!isOpen && !StillAccepts()", isNew])!, "Core.Refusal()");
        }

        if (channel.NeedsAttach)
        {
            RefuseIf(channel, Calls.All([channel.Model.Replies ? "!IsAttached" : "!WasAttached", isNew])!, $"NotAttached({channel.Index})");
        }

        Code.Lines(channel.Lookups.Select(lookup =>
            $"int {lookup.Entry} = {lookup.Table.Field}.Find({lookup.Key}, {lookup.Hash}{Blame(lookup.Table, lookup.Rule, "arrival")});"));
        if (channel is { Model.IsState: true, IsSlot: false })
        {
            new HoldEmitter(Plan, Code, channel).WriteAdmission();
        }

        if (channel is { Senders: { } senders, Model.LimitFrom: not null })
        {
            Code.Line($"{senders.Limit} = {LimitEmitter.Local};");
        }

        if (channel.Storage != Storage.Count)
        {
            Code.Line(channel.IsSlot ? "long age = restoredAge != 0 ? restoredAge : NextAge();" : "long age = NextAge();");
        }
    }

    private void WriteMatching()
    {
        if (channel.Atoms.Exists(atom => atom.MayBeOutranked))
        {
            Code.Line("bool isContested = false;");
        }

        if (channel.Completions.Any())
        {
            using (Code.If(channel.Model.Replies ? null : "isOpen"))
            {
                if (matchMethods.IsSuited)
                {
                    matchMethods.WriteCalls();
                }
                else
                {
                    new ArrivalEmitter(Plan, Code, channel).Write();
                }
            }
        }
    }

    private void WriteStoring()
    {
        Code.BlankLine();
        Code.Comment("No rule takes the message yet.");
        limit.WriteBeforeStoring();
        if (channel.Model.Replies)
        {
            Code.Line(Caller.RentWaiter);
        }

        storage.WriteCallOfStore(
            "arrival",
            "age",
            needsSlot: channel.Storage == Storage.Indexed && (limit.StoresFirst || channel.Model.Replies),
            Origin.Call);
        if (channel is { Model.IsState: true, Holds: { } holds })
        {
            Code.If("_held != 0", $"{holds.Free}(_held, isReplaced: true);");
        }

        if (channel.Model.Replies)
        {
            string waits = channel.Atoms.TrueForAll(atom => atom.Rule.IsQuick) ? "WaitsWithoutContextIn" : "WaitsIn";
            Code.Line($"arrival.Caller.{waits}(this, channel: {channel.Index}, slot);");
        }

        if (channel.Model is { IsDurable: true, Replies: false })
        {
            Code.If(
                $"{Calls.Durable}Sites.IsLoading(Core)",
                "// Nothing may match until all the stored messages are back.",
                Unlocking,
                "Exit();",
                "return;");
        }

        limit.WriteAfterStoring();
        Code.Lines(Exit(Matcher, Caller.Waiter));
        Code.Lines(channel.Model.Call == CallKind.GoesOn ? [] : Caller.Wait(mayBePending: true));
    }
}
