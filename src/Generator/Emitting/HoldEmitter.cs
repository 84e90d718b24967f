using JoinGen.Generator.Planning;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes how the holds of a channel end: by a send for their key, or with the rule that has them.</summary>
internal sealed class HoldEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private readonly StorageEmitter storage = new(plan, code, channel);

    private HoldPlan Holds => channel.Holds!;

    private MessageIndex ByKey => channel.KeyIndex!;

    private bool IsBorrowed => channel.Atoms.Exists(atom => atom.IsBorrow);

    /// <summary>Writes the methods that a firing calls.</summary>
    public void Write()
    {
        WriteReturn();
        WriteEnd();
        if (channel.Model.IsState)
        {
            WriteIsHeld();
        }
    }

    /// <summary>
    /// Writes the part of a state's call that looks at its key. It declares <c>_held</c>, the slot of a hold that the call ends.
    /// </summary>
    public void WriteAdmission()
    {
        string status = $"{channel.Field}[_held].{Holds.Field}.Status";
        Code.Line($"int _held = {ByKey.First(channel.EntryOfArrival)};");
        RefuseIf(
            channel,
            $"!isOpen && !StillAccepts(isState: true, isOwed: _held != 0 && {status} != {R}HoldStatus.Pending)",
            "Core.Refusal()");
        RefuseIf(channel, $"_held != 0 && {status} is {R}HoldStatus.Pending or {R}HoldStatus.Kept", $"ChannelFull({channel.Index}, 1)");
        if (!IsBorrowed)
        {
            return;
        }

        using (Code.If($"_held != 0 && {status} == {R}HoldStatus.Borrowed"))
        {
            Code.Comment("The message waits in the hold's slot until the rule that has borrowed its key ends.");
            Code.Line($"ref var _kept = ref {channel.Field}[_held];");
            Code.Line($"arrival.{Holds.Field} = _kept.{Holds.Field} with {{ Status = {R}HoldStatus.Kept }};");
            if (ByKey.Table is not null)
            {
                Code.Line($"arrival.{ByKey.EntryField} = _kept.{ByKey.EntryField};");
            }

            Code.Line("_kept = arrival;");
            Code.Lines(Exit(channel.Matcher!));
            Code.Line("return;");
        }
    }

    private void WriteReturn()
    {
        bool mayBeReplaced = channel.Model.IsState && IsBorrowed;
        Code.BlankLine();
        using (Code.Block($"public void {Holds.Return}({channel.Message} message, bool hasFailed)"))
        {
            Code.If("Core.IsHosted", "Core.Announce(message, isPutBack: true, default);");
            if (channel.Timeouts.Count > 0)
            {
                Code.Line("long now = ReadClockOrLast();");
            }

            Code.Line($"var _hold = message.{Holds.Field};");
            if (mayBeReplaced)
            {
                Code.Line($"{channel.Message}? _dropped = null;");
            }

            WriteLocked(channel.Matcher!, () =>
            {
                using (Code.If(IsStillHeld("_hold")))
                {
                    if (mayBeReplaced)
                    {
                        string kept = $"{channel.Field}[_hold.Slot]";
                        Code.If(
                            $"{kept}.{Holds.Field}.Status == {R}HoldStatus.Kept",
                            $"(message, _dropped) = hasFailed ? (message, {kept}) : ({kept}, _dropped);");
                    }

                    storage.WriteCallOfStore("message", "NextAge()", needsSlot: false, Origin.Return);
                    Code.Line($"{Holds.Free}(_hold.Slot, isReplaced: true);");
                }
            });
            if (mayBeReplaced)
            {
                Code.If("_dropped is { } _lost", "Core.Drop(_lost);");
            }
        }
    }

    private void WriteEnd()
    {
        using (Code.Block($"public void {Holds.End}({R}Hold _hold)"))
        {
            Code.If("Core.IsHosted", "Core.AnnounceEndOfHold();");
            WriteLocked(channel.Matcher!, () => Code.If(IsStillHeld("_hold"), $"{Holds.Free}(_hold.Slot, isReplaced: false);"));
        }
    }

    private void WriteIsHeld()
    {
        using (Code.Block($"public bool {Holds.IsHeld}({R}Hold _hold)"))
        {
            Code.Line("Enter();");
            Code.Line($"bool _isHeld = {IsStillHeld("_hold")};");
            Code.Line("Exit();");
            Code.Line("return _isHeld;");
        }
    }

    private string IsStillHeld(string hold) => $"{hold}.IsIn(ref {channel.Field})";
}
