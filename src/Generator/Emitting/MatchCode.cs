using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>The statements that get at the messages of a match that a search has found, and that remove them.</summary>
/// <param name="rule">The rule.</param>
/// <param name="slotOf">The slot of a single atom, the span of slots of a group, or the size of a group that is cut from a queue.</param>
/// <param name="arrival">The atom that has the call's own message, which is not stored. Null if none has, or if only the slots tell.</param>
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
        return new MatchCode(rule, atom => $"match.{(atom.IsGroup ? "GroupAt" : "SlotOf")}({carried.IndexOf(atom)}){(atom.IsCut ? ".Length" : "")}", arrival, mayHaveArrival);
    }

    public bool IsArrival(AtomPlan atom) => atom == arrival;

    public string MessageOf(AtomPlan atom) => IsArrival(atom) ? "arrival" : atom.Local;

    /// <summary>The value of a variable that is not collected from a group.</summary>
    public string Read(string variable, TypeName type) => rule.SourceOf(variable).Read(variable, MessageOf(rule.SourceOf(variable)), type);

    /// <summary>Copies the messages into locals. They leave their channels only once nothing can fail.</summary>
    public void WriteCopies(CodeWriter code)
    {
        foreach (AtomPlan atom in rule.Carried)
        {
            string field = atom.Channel.Field;
            if (atom.Channel.Storage == Storage.Slot && atom.Model.Kind.Takes())
            {
                code.Line($"long {atom.Local}_age = {(IsArrival(atom) ? "age" : $"{field}.Age")};");
            }

            if (!IsArrival(atom))
            {
                code.Line($"var {atom.Local} = {Stored(atom)};");
            }
        }
    }

    public void WriteRemovals(CodeWriter code, Func<AtomPlan, bool>? only = null)
    {
        foreach (AtomPlan atom in rule.Taken.Where(only ?? (_ => true)))
        {
            ChannelPlan channel = atom.Channel;
            if (IsArrival(atom))
            {
                // The age shows that a rule owes this state.
                code.Lines(channel.Storage == Storage.Slot ? [$"{channel.Field}.Age = age;"] : []);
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
                code.Line($"{channel.Consume}({(atom.IsGroup ? "_taken" : channel.HasSlots ? slotOf(atom) : "")});");
            }
        }
    }

    private string Stored(AtomPlan atom) =>
        atom.Channel.Storage == Storage.Slot ? $"{atom.Channel.Field}.Message"
        : atom.IsGroup ? $"{atom.Channel.Field}.Copy({slotOf(atom)})"
        : mayHaveArrival.Contains(atom) ? $"{slotOf(atom)} == {ArrivalSlot} ? arrival : {atom.Channel.Field}[{slotOf(atom)}]"
        : $"{atom.Channel.Field}[{slotOf(atom)}]";
}
