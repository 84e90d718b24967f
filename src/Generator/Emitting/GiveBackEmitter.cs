using JoinGen.Generator.Planning;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes the part of a firing that returns what its rule has taken but does not keep: states, keys and borrowed messages.
/// </summary>
internal sealed class GiveBackEmitter(ClassPlan plan, CodeWriter code, RulePlan rule) : Emitter(plan, code)
{
    private string Matcher => $"Of(owner).{rule.Atoms[0].Channel.Matcher!.Property}";

    /// <summary>The field of the firing that holds a claim.</summary>
    public static string HoldOf(AtomPlan claim) => claim.Local + "Hold";

    public void Write()
    {
        AtomPlan[] states = [.. rule.Taken.Where(atom => atom.Channel.Model.IsState && !atom.IsBorrow)];
        if (states.Length > 0)
        {
            Code.BlankLine();
            Code.Line($"protected override bool HoldsState => {string.Join(" || ", states.Select(IsStillHeld))};");
        }

        WriteRestoreState([.. states.Where(state => state.Channel.IsSlot)]);
        if (rule.GivesBack)
        {
            WriteGiveBack();
        }

        if (rule.IsDurable && rule.Atoms.Any(atom => atom.MakesHold))
        {
            WriteEndHolds();
        }
    }

    private static string Copy(ChannelPlan channel, string message) =>
        $"new({Calls.List(channel.Parts.Select(part => $"{message}.{part}"))})";

    private string IsStillHeld(AtomPlan state)
    {
        ChannelPlan channel = state.Channel;
        return channel.Holds is not { } holds ? $"{Matcher}.{channel.Field}.IsOwedSince({state.Local}Age)"
            : state.IsGroup ? $"global::System.Array.Exists({state.Local}, message => {Matcher}.{holds.IsHeld}(message.{holds.Field}))"
            : $"{Matcher}.{holds.IsHeld}({state.Local}.{holds.Field})";
    }

    private void WriteRestoreState(AtomPlan[] states)
    {
        if (states.Length > 0)
        {
            Code.BlankLine();
            using (Code.Block("protected override void RestoreState()"))
            {
                Code.Lines(
                    states.Select(state => $"{Matcher}.{state.Channel.OnCall}({Copy(state.Channel, state.Local)}, {state.Local}Age);"));
            }
        }
    }

    private void WriteGiveBack()
    {
        string[] counts = [.. rule.Atoms.Where(atom => atom.IsBorrow).Select(atom => atom.IsGroup ? $"{atom.Local}.Length" : "1")];
        Code.BlankLine();
        if (counts.Length != 0)
        {
            Code.Line($"protected override int BorrowedCount => {string.Join(" + ", counts)};");
        }

        using (Code.Block("protected override void GiveBack(bool hasFailed)"))
        {
            if (rule.Atoms.Any(atom => atom is { IsBorrow: true, Channel.Holds: null }))
            {
                Code.Line("int _position = 0;");
            }

            foreach (AtomPlan atom in rule.Atoms.Where(atom => atom.IsBorrow || atom.MakesHold))
            {
                using (atom.IsGroup ? Code.Block($"foreach (var message in {atom.Local})") : default)
                {
                    WriteGiveBack(atom, atom.IsGroup ? "message" : atom.Local);
                }
            }
        }
    }

    private void WriteEndHolds()
    {
        using (Code.Block("protected override void EndHolds()"))
        {
            foreach (AtomPlan atom in rule.Atoms.Where(atom => atom.MakesHold))
            {
                HoldPlan holds = atom.Channel.Holds!;
                using (atom.IsGroup ? Code.Block($"foreach (var message in {atom.Local})") : default)
                {
                    string message = atom.IsGroup ? "message" : atom.Local;
                    Code.Line($"{Matcher}.{holds.End}({(atom.IsClaim ? HoldOf(atom) : $"{message}.{holds.Field}")});");
                }
            }
        }
    }

    private void WriteGiveBack(AtomPlan atom, string message)
    {
        ChannelPlan channel = atom.Channel;
        if (channel.Holds is not { } holds)
        {
            Code.If("IsOut(_position++)", $"{Matcher}.{channel.OnCall}({Copy(channel, message)}, isReturning: true);", "NoteReturn();");
        }
        else if (atom.IsClaim)
        {
            Code.Line($"{Matcher}.{holds.End}({HoldOf(atom)});");
        }
        else if (atom.IsBorrow)
        {
            Code.Line($"{Matcher}.{holds.Return}({message}, hasFailed);");
        }
        else
        {
            Code.If("hasFailed", $"{Matcher}.{holds.Return}({message}, hasFailed);");
            Code.If("!hasFailed", $"{Matcher}.{holds.End}({message}.{holds.Field});");
        }
    }
}
