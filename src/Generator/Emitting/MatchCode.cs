using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>The statements that get at the messages of a match that a search has found, and that remove them.</summary>
/// <param name="rule">The rule.</param>
/// <param name="slotOf">The slot of a single atom, the span of slots of a group, or the size of a group that is cut from a queue.</param>
/// <param name="arrival">
/// The atom that has the call's own message, which is not stored. Null if none has, or if only the slots tell.
/// </param>
/// <param name="mayHaveArrival">The atoms whose slot may turn out to stand for that message.</param>
internal sealed class MatchCode(RulePlan rule, Func<AtomPlan, string> slotOf, AtomPlan? arrival, IReadOnlyList<AtomPlan> mayHaveArrival)
{
    public RulePlan Rule => rule;

    /// <summary>Whether it is known which atom, if any, has the call's own message.</summary>
    public bool IsCertain => mayHaveArrival.Count == 0;

    private string ArrivalSlot => $"{rule.Class.Runtime}Contest.Arrival";

    /// <summary>The match that won a contest, in a local called <c>match</c>.</summary>
    public static MatchCode OfWinner(RulePlan rule, AtomPlan? arrival, IReadOnlyList<AtomPlan> mayHaveArrival)
    {
        List<AtomPlan> carried = [.. rule.Carried];
        return new MatchCode(
            rule,
            atom => $"match.{(atom.IsGroup ? "GroupAt" : "SlotOf")}({carried.IndexOf(atom)}){(atom.IsCut ? ".Length" : "")}",
            arrival,
            mayHaveArrival);
    }

    public bool IsArrival(AtomPlan atom) => atom == arrival;

    public string MessageOf(AtomPlan atom) => IsArrival(atom) ? "arrival" : atom.Local;

    /// <summary>The value of a variable that is not collected from a group.</summary>
    public string Read(string variable, TypeName type) =>
        rule.SourceOf(variable) is var source && source.IsGroup
            ? source.Read(variable, $"{source.Local}[0]", type)
            : source.Read(variable, MessageOf(source), type);

    /// <summary>The key that a claim holds, or null if its channel has none.</summary>
    public string? KeyOf(AtomPlan claim) =>
        claim.KeyPattern is VariablePattern variable ? Read(variable.Name, variable.Type) : claim.FixedKey;

    /// <summary>Copies the messages into locals. They leave their channels only once nothing can fail.</summary>
    public void WriteCopies(CodeWriter code)
    {
        foreach (AtomPlan atom in rule.Carried)
        {
            string field = atom.Channel.Field;
            if (atom.Channel.Storage == Storage.Slot && atom.Model.Kind.Takes())
            {
                code.Line($"long {atom.Local}Age = {(IsArrival(atom) ? "age" : $"{field}.Age")};");
            }

            if (!IsArrival(atom))
            {
                code.Line($"var {atom.Local} = {Stored(atom)};");
            }
        }
    }

    /// <summary>
    /// Takes the messages and the keys for a local called <c>firing</c>. The claims come first, since only they can fail.
    /// </summary>
    public void WriteTaking(CodeWriter code)
    {
        foreach (AtomPlan claim in rule.Atoms.Where(atom => atom.IsClaim))
        {
            code.Line($"firing.{GiveBackEmitter.HoldOf(claim)} = {claim.Channel.Holds!.Claim}({KeyOf(claim)});");
        }

        code.If("firing.IsTraced", [.. rule.Taken.Select(Tracing)]);
        WriteRemovals(code, rule.Taken, makesHolds: true);
    }

    /// <summary>Removes messages for a rule that needs no firing, and so holds nothing.</summary>
    public void WriteRemovals(CodeWriter code, Func<AtomPlan, bool>? only = null) =>
        WriteRemovals(code, rule.Taken.Where(only ?? (_ => true)), makesHolds: false);

    private void WriteRemovals(CodeWriter code, IEnumerable<AtomPlan> atoms, bool makesHolds)
    {
        foreach (AtomPlan atom in atoms)
        {
            ChannelPlan channel = atom.Channel;
            if (IsArrival(atom))
            {
                // The age shows that a rule owes this state.
                if (channel.Storage == Storage.Slot)
                {
                    code.Line($"{channel.Field}.Age = age;");
                }

                continue;
            }

            if (atom.IsCut)
            {
                code.Line($"{channel.Cut}({slotOf(atom)});");
                continue;
            }

            using (atom.IsGroup ? code.Block($"foreach (int _taken in {slotOf(atom)})") : default)
            using (code.If(mayHaveArrival.Contains(atom) ? $"{slotOf(atom)} != {ArrivalSlot}" : null))
            {
                string slot = atom.IsGroup ? "_taken" : channel.HasSlots ? slotOf(atom) : "";
                code.Line(
                    makesHolds && atom.MakesHold ? $"{channel.Holds!.Take}({slot}, {StatusOf(atom)});" : $"{channel.Consume}({slot});");
            }
        }
    }

    /// <summary>Tells the firing where an atom's messages come from.</summary>
    private string Tracing(AtomPlan atom)
    {
        ChannelPlan channel = atom.Channel;
        string ofCall = $"firing.TraceCall(channel: {channel.Index});";
        if (IsArrival(atom))
        {
            return ofCall;
        }

        if (channel.Storage == Storage.Count)
        {
            int earlier = rule.Taken.Count(other => other.Channel == channel && other.Position < atom.Position && !IsArrival(other));
            return $"TraceCounted(firing, channel: {channel.Index}, {channel.Field}{(earlier == 0 ? "" : $" - {earlier}")});";
        }

        string messages = channel.Storage == Storage.Slot ? $"{channel.Field}.Age"
            : atom.IsGroup ? $"ref {channel.Field}, {slotOf(atom)}"
            : $"{channel.Field}.AgeOf({slotOf(atom)})";
        string ofStored = $"Trace(firing, channel: {channel.Index}, {messages});";
        return mayHaveArrival.Contains(atom) ? $"if ({slotOf(atom)} == {ArrivalSlot}) {ofCall} else {ofStored}" : ofStored;
    }

    /// <summary>A site sends a borrowed message again itself, when the rule commits.</summary>
    private string StatusOf(AtomPlan atom)
    {
        string held = $"{rule.Class.Runtime}HoldStatus.Held";
        string borrowed = $"{rule.Class.Runtime}HoldStatus.Borrowed";
        return !atom.IsBorrow ? held : rule.IsDurable ? $"{Calls.Durable}Sites.IsInSite(Core) ? {held} : {borrowed}" : borrowed;
    }

    private string Stored(AtomPlan atom) =>
        atom.Channel.Storage == Storage.Slot ? $"{atom.Channel.Field}.Message"
        : atom.IsGroup ? $"{atom.Channel.Field}.Copy({slotOf(atom)})"
        : mayHaveArrival.Contains(atom) ? $"{slotOf(atom)} == {ArrivalSlot} ? arrival : {atom.Channel.Field}[{slotOf(atom)}]"
        : $"{atom.Channel.Field}[{slotOf(atom)}]";
}
