using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the nested class that holds all generated code.</summary>
internal sealed class CoreEmitter(ClassPlan plan, CodeWriter code) : Emitter(plan, code)
{
    public void Write()
    {
        Code.Line(ClassEmitter.Hidden);
        Code.Line("[global::System.CodeDom.Compiler.GeneratedCode(\"JoinGen\", "
            + $"\"{typeof(CoreEmitter).Assembly.GetName().Version.ToString(2)}\")]");
        using (Code.Block($"private sealed class {Plan.CoreType} : {R}JoinCore"))
        {
            WriteConstruction();
            foreach (ChannelPlan channel in Plan.Channels.Where(channel => channel.IsDirect))
            {
                new DirectCallEmitter(Plan, Code, channel).Write();
            }

            foreach (MatcherPlan matcher in Plan.Matchers)
            {
                new MatcherEmitter(Plan, Code, matcher).Write();
            }

            foreach (ChannelPlan channel in Plan.Channels)
            {
                new MessageEmitter(Plan, Code, channel).Write();
            }

            foreach (RulePlan rule in Plan.Rules)
            {
                new FiringEmitter(Plan, Code, rule).Write();
            }

            // Static fields are set in the order of their text, and the description of a durable class reads the table.
            new TableEmitter(Plan, Code).Write();
            if (Plan.Model.Durability is { } durability)
            {
                new DurableEmitter(Plan, Code, durability).Write();
            }
        }
    }

    private void WriteConstruction()
    {
        bool hasStatics = Plan.Channels.Any(channel => channel.Model.IsStatic);
        if (hasStatics)
        {
            Code.Line($"public static readonly {Plan.CoreType} Shared = new({(Plan.HasInstanceChannels ? "null" : "")});");
        }

        if (Plan.HasInstanceChannels)
        {
            Code.Line($"private readonly {OwnerType} owner;");
        }

        // A lone matcher is sure to be needed, and making it now saves an atomic instruction.
        MatcherPlan? lone = Plan.Matchers is [{ Rules.Count: > 0 } only] && Plan.Channels.All(channel => channel.Matcher == only)
            ? only
            : null;
        foreach (MatcherPlan matcher in Plan.Matchers)
        {
            Code.Line(
                matcher == lone ? $"public readonly {matcher.Type} {matcher.Property};" : $"private {matcher.Type}? {matcher.Field};");
        }

        Code.BlankLine();
        string inherited = Plan.Model.JoinBase is { } parent && Plan.HasInstanceChannels
            ? $"((object)owner as {R}IJoinObject<{parent}>)?.Core"
            : "null";
        using (Code.Block($"private {Plan.CoreType}({(Plan.HasInstanceChannels ? $"{OwnerType} owner" : "")}) : base({inherited}, "
            + $"isShared: {(!hasStatics ? "false" : Plan.HasInstanceChannels ? "owner is null" : "true")})"))
        {
            if (Plan.HasInstanceChannels)
            {
                Code.Line("this.owner = owner;");
            }

            if (lone is not null)
            {
                Code.Line($"{lone.Property} = new(this, owner);");
            }
        }

        Code.Line($"public override {R}RuleTable Table => Rules;");
        foreach (MatcherPlan matcher in Plan.Matchers.Where(matcher => matcher != lone))
        {
            Code.Line($"public {matcher.Type} {matcher.Property} => {matcher.Field} ?? Publish(ref {matcher.Field}, new(this, owner));");
        }

        if (Plan.HasInstanceChannels)
        {
            Code.Line($"public static {Plan.CoreType} Of({OwnerType} owner) => owner.{Plan.CoreField} ?? Publish(ref "
                + $"owner.{Plan.CoreField}, new(owner));");
        }

        Code.Line($"protected override {R}JoinGroup?[] GetGroups() => "
            + $"[{Calls.List(Plan.Matchers.Select(matcher => matcher == lone ? matcher.Property : matcher.Field))}];");
        if (Plan.Matchers.FirstOrDefault(matcher => matcher.IsInNet) is { } attachable)
        {
            Code.Line($"protected override {R}AttachedGroup Attachable => {attachable.Property};");
        }

        if (Plan.Model.Options is { } options && (Plan.HasInstanceChannels || options.Kind == MemberKind.Static))
        {
            Code.Line(
                $"protected override global::JoinGen.JoinOptions? ReadOptions() => {Plan.Read(options, hasStatics ? "owner?" : "owner")};");
        }
    }
}
