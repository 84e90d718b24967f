using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes what a grain needs to make a durable class's messages from stored values, deliver them, and run a stored match again.
/// </summary>
internal sealed class DurableEmitter(ClassPlan plan, CodeWriter code, Durability durability) : Emitter(plan, code)
{
    public const string Field = "Durable";

    public void Write()
    {
        Code.BlankLine();
        Code.Comment("For each channel: its types, how to make a message, and how to deliver one.");
        Code.Line($"public static readonly {Calls.Durable}DurableClass {Field} = new(typeof({OwnerType}), {Literals.Of(durability.Name)}, "
            + $"partitions: {durability.Partitions}, Rules, Rematch,");
        using (Code.Block(null, open: "[", close: "]);"))
        {
            foreach (RemoteChannel channel in durability.Channels)
            {
                WriteChannel(Plan.Channels[channel.Index], channel.Key);
            }
        }

        Code.Comment("Makes the firing of a rule that a crash interrupted, unless its messages no longer fit.");
        using (Code.Block($"private static {R}Firing? Rematch(object _object, int rule, {Calls.Durable}IDurableMessage[][] _match)"))
        {
            Code.Line($"var owner = ({OwnerType})_object;");
            foreach (RulePlan rule in Plan.Rules.Where(rule =>
                rule is { IsDurable: true, IsPure: false } && !rule.Taken.Any(atom => atom.Channel.Model.Replies)))
            {
                using (Code.If($"rule == {rule.Index}"))
                {
                    WriteRematch(rule);
                }
            }

            Code.Line("return null;");
        }
    }

    private void WriteChannel(ChannelPlan channel, int key)
    {
        Channel model = channel.Model;
        string types = Calls.List(model.Parameters.Select(parameter => $"typeof({parameter.Type.Identity})"));
        string arguments = Calls.List(model.Parameters.Select((parameter, i) => $"({parameter.Type.Identity})_values[{i}]"));
        string call = $"Of(({OwnerType})_object).{channel.Matcher!.Property}.{channel.OnCall}(({channel.Message})message";
        Code.Line($"new({channel.Index}, [{types}], reply: "
            + $"{(model.Replies ? $"typeof({model.ReplyType?.Identity ?? "void"})" : "null")}, key: {key},");
        Code.Line($"    static (_values, _tag) => new {channel.Message}({arguments}) {{ {channel.Tag} = _tag }},");
        Code.Line(
            $"    static (_object, message, caller) => {(model.Replies ? $"caller.Await({call}, caller.Withdrawal))" : call + ")")}),");
    }

    private void WriteRematch(RulePlan rule)
    {
        List<string> fits = [];
        foreach ((AtomPlan atom, int position) in rule.Carried.Select((atom, position) => (atom, position)))
        {
            ChannelPlan channel = atom.Channel;
            string Tested(string message) => channel.Fits.Count == 0
                ? $"({channel.Message}){message}"
                : $"Of(owner).{channel.Matcher!.Property}.{channel.Test}(({channel.Message}){message})";
            string group = $"global::System.Array.ConvertAll(_match[{position}], message => {Tested("message")})";
            Code.Line($"var {atom.Local} = {(atom.IsGroup ? group : Tested($"_match[{position}][0]"))};");
            if (channel.IsSlot)
            {
                Code.Line($"long {atom.Local}Age = -1;");
            }

            if (atom.Fit is { Flag: var flag })
            {
                fits.Add(
                    atom.IsGroup ? $"global::System.Array.TrueForAll({atom.Local}, message => message.{flag})" : $"{atom.Local}.{flag}");
            }
        }

        if (Calls.All(fits) is { } all)
        {
            Code.If($"!({all})", "return null;");
        }

        foreach (AtomPlan atom in rule.Carried.Where(atom => atom.MakesHold))
        {
            string message = atom.IsGroup ? "_held" : atom.Local;
            using (atom.IsGroup ? Code.Block($"foreach (ref var _held in global::System.MemoryExtensions.AsSpan({atom.Local}))") : default)
            {
                Code.Line($"{message}.{atom.Channel.Holds!.Field} = "
                    + $"{Claim(atom, atom.Channel.KeyIndex is { Table: not null } byKey ? byKey.KeyOf(message) : null)};");
            }
        }

        var match = new MatchCode(rule, _ => "", arrival: null, mayHaveArrival: []);
        Code.Line($"var firing = {FiringEmitter.Rent(rule, "Of(owner)", match.MessageOf)};");
        foreach (AtomPlan claim in rule.Atoms.Where(atom => atom.IsClaim))
        {
            string? key = claim.KeyPattern is MemberPattern test ? Plan.Read(test.Member) : match.KeyOf(claim);
            Code.Line($"firing.{GiveBackEmitter.HoldOf(claim)} = {Claim(claim, key)};");
        }

        Code.Line("return firing;");
    }

    private static string Claim(AtomPlan atom, string? key) =>
        $"Of(owner).{atom.Channel.Matcher!.Property}.{atom.Channel.Holds!.Reclaim}({key})";
}
