using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the call of a channel in a group: test the message, take the lock, match, and keep the message if no rule takes it.</summary>
internal sealed class CallEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private CallerCode Caller => CallerOf(channel);

    /// <summary>A folded rule tests the state that it sends, too, and a durable rule that runs again tests its messages.</summary>
    private bool HasTestMethod => (channel.Model.IsState || channel.Model.IsDurable) && channel.Fits.Count > 0;

    /// <summary>A durable message that has been accepted once is never refused.</summary>
    private string IsNew => channel.Model.IsDurable ? $" && !{Calls.Durable}Sites.IsAccepted(arrival.{channel.Tag})" : "";

    /// <summary>
    /// Whether the call mostly just hands over a value. Its rare routes make it look too large to the JIT, and a ValueTask
    /// that is returned from a real call is written in halves and read whole, which stalls for as long as the match takes.
    /// </summary>
    private bool IsShort => channel is { Model.Call: CallKind.AwaitsValueTask, Group: { HasAgenda: false, Tables: [] }, Atoms: [{ Rule.HasSimpleBody: true }] } && !Plan.RunsUserCode;

    private string PendingCount => channel.Storage == Storage.Count ? channel.Field : channel.Field + ".Count";

    public void Write()
    {
        Code.BlankLine();
        if (channel.IsOpen)
        {
            WriteCopy();
            return;
        }

        if (IsShort)
        {
            Code.Line(Calls.MethodImpl("AggressiveInlining"));
        }

        string restore = channel.Model.IsState ? ", long restoredAge = 0" : "";
        using (Code.Block($"public {Caller.ReturnType} {channel.OnCall}({channel.Message} arrival{Caller.TokenParameter}{restore})"))
        {
            if (!channel.IsDirect)
            {
                WriteRefusals(channel, "Core");
                WriteFits();
                WriteUnmatched();
                WriteHashChecks();
                WriteDeadlines();
            }

            if (channel.Group!.IsOneWord)
            {
                new TokenWordEmitter(Plan, Code, channel.Group).WriteCall(channel);
            }
            else
            {
                Code.BlankLine();
            }

            Code.Line("Enter();");
            Code.Line("bool isLocked = true;");
            using (Code.Block("try"))
            {
                WriteUnderLock();
            }

            using (Code.Block("finally"))
            {
                Code.If("isLocked", "ExitAfterException();");
            }
        }

        if (HasTestMethod)
        {
            using (Code.Block($"{(channel.Model.IsDurable ? "public" : "private")} {channel.Message} {channel.Test}({channel.Message} arrival)"))
            {
                channel.Fits.ForEach(WriteFit);
                Code.Line("return arrival;");
            }
        }
    }

    private void WriteUnderLock()
    {
        if (channel.Group!.IsOneWord)
        {
            Code.Line("Unpack();");
        }

        WriteAdmission();
        if (channel.Group.HasAgenda)
        {
            WriteStoreThenSettle();
        }
        else
        {
            WriteMatchThenStore();
        }
    }

    /// <summary>An open channel takes the lock and fires the rules itself. All that is left is to test and store a copy.</summary>
    private void WriteCopy()
    {
        using (Code.Block($"private int {channel.OnCall}({channel.Message} arrival, long age)"))
        {
            WriteFits();
            WriteDeadlines();
            Code.Line($"return {channel.Store}({Calls.List(["arrival", "age", .. channel.Timeouts.Select(timeout => timeout.Local)])});");
        }
    }

    private void WriteFits()
    {
        if (HasTestMethod)
        {
            Code.Line($"arrival = {channel.Test}(arrival);");
        }
        else
        {
            channel.Fits.ForEach(WriteFit);
        }
    }

    private void WriteFit(Fit fit)
    {
        Code.BlankLine();
        Code.Comment($"Does it fit {fit.FirstAtom.Model.Text}{(fit.FirstAtom.Rule.HasGuardOnArrival ? $" when {fit.FirstAtom.Rule.Model.Guard!.Text}" : fit == fit.FirstAtom.OwnFit ? "" : ", and its part of the guard")}? Asked once{(channel.IsOpen ? "" : ", outside the lock")}.");
        using (!fit.RunsUserCode && fit.Condition.Contains(" _1") ? Code.Block() : default)
        {
            Protect(fit.RunsUserCode, "Core", fit.FirstAtom.Rule, "arrival", () =>
            {
                using (Code.If(fit.Condition))
                {
                    fit.Extracts.ForEach(extract => Code.Line($"arrival.{extract.Field.Name} = {extract.Expression};"));
                    if (fit.Distance is not null)
                    {
                        Code.Line($"arrival.{fit.DistanceField} = {fit.Distance};");
                    }

                    Code.Line($"arrival.{fit.Flag} = true;");
                }
            });
        }
    }

    private void WriteUnmatched()
    {
        Fit?[] fits = [.. channel.Atoms.Where(atom => !atom.IsAbsence).Select(atom => atom.OwnFit).Distinct()];
        if (channel.Model.Replies && !fits.Contains(null))
        {
            Code.If(Calls.All(fits.Select(fit => $"!arrival.{fit!.Flag}")) ?? "true", Caller.Fail("Core.Unmatched(arrival)"));
        }
    }

    private void WriteHashChecks()
    {
        foreach ((Fit? fit, string key) in channel.Atoms
            .SelectMany(atom => atom.Keys.Where(key => !key.Type.HasPlainEquality).Select(key => (atom.Fit, atom.Values[key.Name].In("arrival").Code)))
            .Distinct())
        {
            using (Code.If(Calls.All([channel.Model.IsState ? "restoredAge == 0" : null, fit is null ? null : $"arrival.{fit.Flag}"])))
            {
                Code.Line($"{R}UserCode.CheckHash(Core, {key});");
            }
        }
    }

    private void WriteDeadlines()
    {
        if (channel.Timeouts.Count > 0)
        {
            Code.Line($"long now = {R}Deadlines.Passed;");
        }

        foreach (Timeout timeout in channel.Timeouts)
        {
            string delay = timeout.Delay.Member is { } member
                ? $"{Plan.Read(member)}, ref now, {Literals.Of(member.Name)}"
                : $"new global::System.TimeSpan(ticks: {timeout.Delay.Constant}), ref now, \"\"";

            // A state that goes back to an object that has stopped must not fail on a duration that no longer matters.
            string unlessStopped = channel.Model.IsState ? $"restoredAge != 0 && !Core.IsOpen ? {R}Deadlines.Passed : " : "";
            Code.Line($"long {timeout.Local} = {unlessStopped}DeadlineAfter({delay});");
        }
    }

    private void WriteAdmission()
    {
        if (channel.Model.IsState)
        {
            Code.If($"restoredAge != 0 && !{channel.Field}.IsOwedSince(restoredAge)", ["// The failed rule had sent its state already.", .. Exit, "return;"]);
        }

        if (channel.Model.Replies)
        {
            Code.If("!Core.IsOpen", [.. Exit, Caller.Fail("Core.Refusal()")]);
        }
        else
        {
            // The status is read once: had it changed since, CloseAsync would wait for this lock.
            Code.Line("bool isOpen = Core.IsOpen;");
            string ofState = channel.Model.IsState ? $"isState: true, {channel.Field}.IsOwed" : "";
            Code.If($"!isOpen && !StillAccepts({ofState})", [.. Exit, Caller.Fail("Core.Refusal()")]);
        }

        if (channel.NeedsAttach)
        {
            Code.If(channel.Model.Replies ? "!IsAttached" : "!WasAttached", [.. Exit, Caller.Fail($"NotAttached({channel.Index})")]);
        }

        if (channel.Model.IsState)
        {
            Code.If($"{channel.Field}.IsPending", [.. Exit, Caller.Fail($"ChannelFull({channel.Index}, 1)")]);
        }

        if (channel.Storage != Storage.Count)
        {
            Code.Line(channel.Model.IsState ? "long age = restoredAge != 0 ? restoredAge : NextAge();" : "long age = NextAge();");
        }
    }

    private void WriteMatchThenStore()
    {
        if (channel.Atoms.Exists(atom => atom.Trigger is not null))
        {
            using (Code.If(channel.Model.Replies ? null : "isOpen"))
            {
                new ArrivalMatchEmitter(Plan, Code, channel).Write();
            }
        }

        Code.BlankLine();
        Code.Comment("No rule takes the message yet.");
        if (channel.Model is { Limit: int limit, IsState: false })
        {
            Code.If($"{PendingCount} >= {limit}{IsNew}", [.. Exit, Caller.Fail($"ChannelFull({channel.Index}, {limit})")]);
        }

        WriteStore(needsSlot: false);
        if (channel.Group!.IsOneWord)
        {
            Code.Line("PackIfSmall();");
        }

        Code.Lines(Exit);
        WriteWait();
    }

    private void WriteStoreThenSettle()
    {
        WriteStore(needsSlot: channel.Model.Limit is not null);
        if (channel.Model is { IsDurable: true, Replies: false })
        {
            Code.If($"{Calls.Durable}Sites.IsLoading(Core)", ["// Nothing may match until all the stored messages are back.", .. Exit, "return;"]);
        }

        if (channel.Model is { Limit: int limit, IsState: false })
        {
            Code.If(
                $"{PendingCount} > {limit}{IsNew} && !BestMatchTakesFrom({channel.Index})",
                $"{channel.Remove}({(channel.Storage == Storage.Slab ? "slot" : "")});",
                Unlocking,
                "SettleAndExit(null);",
                Caller.Fail($"ChannelFull({channel.Index}, {limit})"));
        }

        Code.Line(Unlocking);
        Code.Line($"SettleAndExit({Caller.Waiter});");
        WriteWait();
    }

    private void WriteStore(bool needsSlot)
    {
        if (channel.Model.Replies)
        {
            Code.Line(Caller.RentWaiter);
        }

        string arguments = channel.Storage == Storage.Count ? "" : Calls.List(["arrival", "age", .. channel.Timeouts.Select(timeout => timeout.Local)]);
        Code.Line($"{(channel.Storage == Storage.Slab && (needsSlot || channel.Model.Replies) ? "int slot = " : "")}{channel.Store}({arguments});");
        if (channel.Model.Replies)
        {
            string waits = channel.Atoms.TrueForAll(atom => atom.Rule.IsTrivial) ? "WaitsWithoutContextIn" : "WaitsIn";
            Code.Line($"arrival.Caller.{waits}(this, {channel.Index}, slot);");
        }
    }

    private void WriteWait()
    {
        if (channel.Model.Replies)
        {
            Array.ForEach(Caller.Wait(mayBePending: true), Code.Line);
        }
    }
}
