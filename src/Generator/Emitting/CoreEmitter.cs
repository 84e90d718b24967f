using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the nested class that holds all generated code.</summary>
internal sealed class CoreEmitter(ClassPlan plan, CodeWriter code) : Emitter(plan, code)
{
    private readonly Independence independence = new(plan.Model);

    public void Write()
    {
        Code.Line(ClassEmitter.Hidden);
        Code.Line($"[global::System.CodeDom.Compiler.GeneratedCode(\"JoinGen\", \"{typeof(CoreEmitter).Assembly.GetName().Version.ToString(2)}\")]");
        using (Code.Block($"private sealed class {Plan.CoreType} : {R}JoinCore"))
        {
            WriteTable();
            WriteConstruction();
            if (Plan.Model.Durability is { } durability)
            {
                new DurableEmitter(Plan, Code, durability).Write();
            }

            foreach (ChannelPlan channel in Plan.Channels.Where(channel => channel.IsDirect))
            {
                new DirectCallEmitter(Plan, Code, channel).Write();
            }

            foreach (GroupPlan group in Plan.Groups)
            {
                new GroupEmitter(Plan, Code, group).Write();
            }

            foreach (ChannelPlan channel in Plan.Channels)
            {
                new MessageEmitter(Plan, Code, channel).Write();
            }

            foreach (RulePlan rule in Plan.Rules)
            {
                new FiringEmitter(Plan, Code, rule).Write();
            }
        }
    }

    private static string Kind(ChannelPlan channel) =>
        channel.Model.IsState ? ", isState: true" : channel.Model.IsStatic ? ", isStatic: true" : channel.IsOpen ? ", isOpen: true" : channel.NeedsAttach ? ", needsAttach: true" : "";

    private static string Traits(RulePlan rule) => Initializer(
        rule.IsQuick ? "IsQuick = true" : null,
        rule.StateSentLast is { } state ? $"StateSentLast = {state.Index}" : null,
        rule.GivesBack ? "GivesBack = true" : null,
        rule.HasServices ? $"Services = [{Calls.List(NeededServices(rule).Select(service => $"typeof({service.Identity})"))}]" : null,
        rule.Model.Order.Count == 0 ? null : $"Order = {Literals.Of(Calls.List(rule.Model.Order.Select(key => key.Expression.Text + (key.IsDescending ? " descending" : ""))))}");

    private static IEnumerable<TypeName> NeededServices(RulePlan rule) =>
        rule.Model.Method.Parameters.Where(parameter => parameter.Role == ParameterRole.Service).Select(parameter => parameter.Type);

    private string Traits(ChannelPlan channel) => Initializer(
        channel.Model.Key is int key ? $"Key = {key}" : null,
        channel.Model.WaitsForRoom ? "WaitsForRoom = true" : null,
        independence.SplitOf(channel.Index) is int split ? $"SplitBy = {split}" : null,
        independence.IsSelfContained(channel.Index) ? "IsSelfContained = true" : null);

    private static string Initializer(params string?[] settings) => Calls.List(settings.OfType<string>()) is { Length: > 0 } list ? $" {{ {list} }}" : "";

    private static string Standing(RulePlan rule)
    {
        IEnumerable<string> interfaces = rule.Atoms.Where(atom => atom.HasDistance).SelectMany(atom => atom.Model.AllPatterns).OfType<TypePattern>()
            .Where(test => test.Nearness == Nearness.Interface).Select(test => $"typeof({test.Type.Identity})");
        return $", standing: [{Calls.List(rule.Model.Rank.Rows.Select(row => Literals.Of(row)))}], interfaces: [{Calls.List(interfaces)}]";
    }

    private string Row(AtomPlan atom) =>
        $"new({atom.Channel.Index}, {Literals.Of(atom.Model.Text)}"
        + (atom.Keys.Count == 0 ? "" : $", [{Calls.List(atom.Keys.Select(key => Literals.Of(key.Name)))}]")
        + (atom.Timeout is null ? "" : ", isTimed: true")
        + atom.Model.Size?.Least switch
        {
            null => ")",
            { Member: { } member } => $", least: static core => {Plan.Read(member, $"(({Plan.CoreType})core).owner")})",
            var least => $", least: static _ => {least.Constant})",
        }
        + Initializer($"Use = {R}AtomUse.{UseOf(atom)}", atom.Model.IsOldest ? "IsOldest = true" : null);

    private static string UseOf(AtomPlan atom) => atom.Model.Kind switch
    {
        AtomKind.Take => "Take",
        AtomKind.Read => "Read",
        AtomKind.Absence => "Absence",
        AtomKind.Borrow => "Borrow",
        AtomKind.Claim => "Claim",
    };

    private void WriteTable()
    {
        Code.Comment("The channels, then the rules from the best rank down. Matching does not read this table.");
        Code.Line($"private static readonly {R}RuleTable Rules = new(");
        Code.Line($"    {Literals.Of(Plan.Model.Shell.Name)},");
        Code.Line($"    [{Calls.List(Plan.Channels.Select(channel => $"new({Literals.Of(channel.Model.Name)}{Kind(channel)}){Traits(channel)}"))}],");
        Code.Line("    [");
        foreach (RulePlan rule in Plan.Rules)
        {
            string options = (rule.Model.Guard is { } guard ? $", guard: {Literals.Of(guard.Text)}" : "")
                + (rule.Model.IsInline || rule.IsTrivial ? ", isInline: true" : "")
                + (rule.Model.Method.Returns == ResultKind.Immediate && !rule.HasServices ? "" : ", isAsync: true")
                + (rule.Model.Method.Parameters.Any(parameter => parameter.Role == ParameterRole.ClosingToken) ? ", takesToken: true" : "")
                + (rule.Atoms[0].Channel.IsInNet ? Standing(rule) : "");
            Code.Line($"        new({Literals.Of(rule.Model.Name)}, {Literals.Of(rule.Model.Pattern)}, rank: {rule.Rank},");
            Code.Line($"            [{Calls.List(rule.Atoms.Select(Row))}]{options}){Traits(rule)},");
        }

        Code.Line("    ]);");
        Code.BlankLine();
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

        // A lone group is sure to be needed, and making it now saves an atomic instruction.
        GroupPlan? lone = Plan.Groups is [{ Rules.Count: > 0 } only] && Plan.Channels.All(channel => channel.Group == only) ? only : null;
        foreach (GroupPlan group in Plan.Groups)
        {
            Code.Line(group == lone ? $"public readonly {group.Type} {group.Property};" : $"private {group.Type}? {group.Field};");
        }

        Code.BlankLine();
        string inherited = Plan.Model.JoinBase is { } parent && Plan.HasInstanceChannels ? $"((object)owner as {R}IJoinObject<{parent}>)?.Core" : "null";
        using (Code.Block($"private {Plan.CoreType}({(Plan.HasInstanceChannels ? $"{OwnerType} owner" : "")}) : base({inherited}, isShared: {(!hasStatics ? "false" : Plan.HasInstanceChannels ? "owner is null" : "true")})"))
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
        foreach (GroupPlan group in Plan.Groups.Where(group => group != lone))
        {
            Code.Line($"public {group.Type} {group.Property} => {group.Field} ?? Publish(ref {group.Field}, new(this, owner));");
        }

        if (Plan.HasInstanceChannels)
        {
            Code.Line($"public static {Plan.CoreType} Of({OwnerType} owner) => owner.{Plan.CoreField} ?? Publish(ref owner.{Plan.CoreField}, new(owner));");
        }

        Code.Line($"protected override {R}JoinGroup?[] GetGroups() => [{Calls.List(Plan.Groups.Select(group => group == lone ? group.Property : group.Field))}];");
        if (Plan.Groups.FirstOrDefault(group => group.IsInNet) is { } attachable)
        {
            Code.Line($"protected override {R}AttachedGroup Attachable => {attachable.Property};");
        }

        if (Plan.Model.Options is { } options && (Plan.HasInstanceChannels || options.Kind == MemberKind.Static))
        {
            Code.Line($"protected override global::JoinGen.JoinOptions? ReadOptions() => {Plan.Read(options, hasStatics ? "owner?" : "owner")};");
        }
    }
}
