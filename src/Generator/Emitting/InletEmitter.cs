using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes what ties a matcher to its open channels.</summary>
internal sealed class InletEmitter(ClassPlan plan, CodeWriter code, MatcherPlan matcher) : Emitter(plan, code)
{
    public void Write()
    {
        ChannelPlan[] channels = [.. matcher.Channels.Where(channel => channel.IsOpen)];
        Code.BlankLine();
        Code.Line($"protected override {R}Inlet[] CreateInlets() => "
            + $"[{Calls.List(channels.Select(channel => $"new {channel.Inlet}(this, owner, {Plan.Read(channel.Model.Open!.Member)})"))}];");
        if (matcher.Tables.Count == 0 && matcher.Channels.All(channel => channel.Timeouts.Count == 0))
        {
            Code.Line("protected override bool NeedsTidying => false;");
        }

        Search[] unprompted = [.. matcher.Searches.Where(search => search.Seed == Seed.None && search.Rule.NeedsNoOpenMessage)];
        if (unprompted.Length > 0)
        {
            Code.BlankLine();
            using (Code.Block("protected override void OnAttached()"))
            {
                Array.ForEach(unprompted, search => Code.Line($"Raise({search.Number}, 0); // {search.Rule.Model.Name}"));
            }
        }

        Array.ForEach(channels, WriteInlet);
    }

    private void WriteInlet(ChannelPlan channel)
    {
        OpenChannel open = channel.Model.Open!;
        string payload = open.Payload ?? R + "NoValue";
        string arguments = Calls.List(
            channel.Model.Parameters.Select((parameter, i) =>
                (parameter.Type.Identity == "object" ? "(object)" : "") + (open.Spreads ? $"value.Item{i + 1}" : "value")));
        Code.BlankLine();
        Code.Line($"private void {channel.Consume}(int slot) => Consume({channel.Index}, {channel.Field}[slot].Origin);");
        Code.BlankLine();
        string types = payload + (channel.Model.ReplyType is { } reply ? ", " + reply.Code : "");
        using (Code.Block($"private sealed class {channel.Inlet}({matcher.Type} _group, {OwnerType} owner, {R}IJoinObject? _channel) : "
            + $"{R}Inlet<{types}>(_group, {channel.Index}, _channel)"))
        {
            string caller = channel.Model.Replies ? $", Caller = ({CallerOf(channel).WaiterType})caller" : "";
            Code.Line($"protected override int Add({payload} value, {R}Waiter? caller, long age, int origin) => "
                + $"_group.{channel.OnCall}(new({arguments}) {{ Origin = origin{caller} }}, age);");
            Code.Line($"protected override void Remove(int slot) => _group.{channel.Remove}(slot);");
            if (channel.Model.Replies && channel.Atoms.TrueForAll(IsDirect))
            {
                WriteDirectRules(channel, payload, arguments);
            }
        }
    }

    private bool IsDirect(AtomPlan atom) =>
        atom is { Model.IsPlain: true, Rule.Atoms.Count: 1, Fit: null or { RunsUserCode: false } }
            && new InCallEmitter(Plan, Code, atom.Channel, atom.Rule).IsPossible;

    private void WriteDirectRules(ChannelPlan channel, string payload, string arguments)
    {
        Code.BlankLine();
        Code.Comment("Each rule has one atom. While that holds for all that are attached to the channel, it calls them without a lock.");
        Code.Line("protected override (int, bool)[] DirectRules => "
            + $"[{Calls.List(channel.Atoms.Select(atom => $"({atom.Rule.Index}, {Literals.Of(atom.HasDistance)})"))}];");
        Code.BlankLine();
        using (Code.Block($"protected override long DistanceOf(int rule, {payload} value)"))
        {
            ForEachRule(channel, arguments, atom => Code.Line($"return {atom.Fit?.Distance ?? "0"};"));
            Code.Line("return -1;");
        }

        using (Code.Block($"protected override {CallerOf(channel).ReturnType} TryRun(int rule, {payload} value, out bool _fits)"))
        {
            Code.Line("_fits = true;");
            ForEachRule(channel, arguments, atom =>
            {
                atom.Fit?.Extracts.ForEach(extract => Code.Line($"arrival.{extract.Field.Name} = {extract.Expression};"));
                var inCall = new InCallEmitter(Plan, Code, channel, atom.Rule, isWatched: false);
                if (inCall.IsCounted)
                {
                    Code.Line("_group.Core.EnterRule();");
                }

                inCall.Write(
                    "_group.Core",
                    parameter => atom.Read(parameter.Name, "arrival", parameter.Type),
                    FiringEmitter.Rent(atom.Rule, "_group.Core", _ => "arrival"),
                    []);
            });
            Code.Line("_fits = false;");
            Code.Line("return default;");
        }
    }

    private void ForEachRule(ChannelPlan channel, string arguments, Action<AtomPlan> writeIfItFits)
    {
        Code.Line($"var arrival = new {channel.Message}({arguments});");
        using (Code.Block("switch (rule)"))
        {
            foreach (AtomPlan atom in channel.Atoms)
            {
                Code.Comment($"{atom.Rule.Model.Name}: {PatternParser.OneLine(atom.Rule.Model.Pattern)}");
                using (Code.Block($"case {atom.Rule.Index}:"))
                {
                    using (Code.If(atom.Fit?.Condition))
                    {
                        writeIfItFits(atom);
                    }

                    Code.Line("break;");
                }
            }
        }
    }
}
