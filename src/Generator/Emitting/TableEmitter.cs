using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the table that describes a class's channels and rules to the runtime.</summary>
internal sealed class TableEmitter(ClassPlan plan, CodeWriter code) : Emitter(plan, code)
{
    private readonly Independence independence = new(plan.Model);

    public void Write()
    {
        Code.BlankLine();
        Code.Comment(
            "The channels, then the rules from the best rank down. The table is for inspection and errors, and matching does not read it.");
        Code.Line($"private static readonly {R}RuleTable Rules = new(");
        Code.Line($"    {Literals.Of(Plan.Model.Shell.Name)},");
        Code.Line("    [");
        Code.Lines(Plan.Channels.Select(channel => $"        new({Literals.Of(channel.Model.Name)}{Kind(channel)}){Traits(channel)},"));
        Code.Line("    ],");
        Code.Line("    [");
        foreach (RulePlan rule in Plan.Rules)
        {
            string options = (rule.Model.Guard is { } guard ? $", guard: {Literals.Of(guard.Text)}" : "")
                + (rule.Model.IsInline || rule.IsTrivial ? ", isInline: true" : "")
                + (rule.Model.Method.Returns == ResultKind.Immediate && !rule.HasServices ? "" : ", isAsync: true")
                + (rule.Model.Method.Parameters.Any(parameter => parameter.Role == ParameterRole.ClosingToken) ? ", takesToken: true" : "")
                + (rule.Atoms[0].Channel.IsInNet ? Standing(rule) : "");
            Code.Line($"        new({Literals.Of(rule.Model.Name)}, {Literals.Of(rule.Model.Pattern)}, rank: {rule.Rank},");
            Code.Line("        [");
            Code.Lines(rule.Atoms.Select(atom => $"            {Row(atom)},"));
            Code.Line($"        ]{options}){Traits(rule)},");
        }

        Code.Line("    ]);");
    }

    private static string Kind(ChannelPlan channel) =>
        channel.Model.IsState ? ", isState: true"
        : channel.Model.IsStatic ? ", isStatic: true"
        : channel.IsOpen ? ", isOpen: true"
        : channel.NeedsAttach ? ", needsAttach: true"
        : "";

    private static string Traits(RulePlan rule) => Initializer(
        rule.IsQuick ? "IsQuick = true" : null,
        rule.StateSentLast is { } state ? $"StateSentLast = {state.Index}" : null,
        rule.GivesBack ? "GivesBack = true" : null,
        rule.HasServices ? $"Services = [{Calls.List(NeededServices(rule).Select(service => $"typeof({service.Identity})"))}]" : null,
        rule.Model.Order.Count == 0 ? null : $"Order = {Literals.Of(OrderOf(rule))}");

    private static string OrderOf(RulePlan rule) =>
        Calls.List(rule.Model.Order.Select(key => key.Expression.Text + (key.IsDescending ? " descending" : "")));

    private static IEnumerable<TypeName> NeededServices(RulePlan rule) =>
        rule.Model.Method.Parameters.Where(parameter => parameter.Role == ParameterRole.Service).Select(parameter => parameter.Type);

    private string Traits(ChannelPlan channel) => Initializer(
        channel.Model.Key is int key ? $"Key = {key}" : null,
        channel.Model.WaitsForRoom ? "WaitsForRoom = true" : null,
        independence.SplitOf(channel.Index) is int split ? $"SplitBy = {split}" : null,
        independence.IsSelfContained(channel.Index) ? "IsSelfContained = true" : null);

    private static string Initializer(params string?[] settings) =>
        Calls.List(settings.OfType<string>()) is { Length: > 0 } list ? $" {{ {list} }}" : "";

    private static string Standing(RulePlan rule)
    {
        IEnumerable<string> interfaces = rule.Atoms
            .Where(atom => atom.HasDistance)
            .SelectMany(atom => atom.Model.AllPatterns)
            .OfType<TypePattern>()
            .Where(test => test.Nearness == Nearness.Interface).Select(test => $"typeof({test.Type.Identity})");
        return $", standing: [{Calls.List(rule.Model.Rank.Rows.Select(row => Literals.Of(row)))}], interfaces: [{Calls.List(interfaces)}]";
    }

    private string Row(AtomPlan atom) =>
        $"new(channel: {atom.Channel.Index}, {Literals.Of(atom.Model.Text)}"
        + (atom.Keys.Count == 0 ? "" : $", [{Calls.List(atom.Keys.Select(key => Literals.Of(key.Name)))}]")
        + (atom.Timeout is null ? "" : ", isTimed: true")
        + atom.Model.Size?.Least switch
        {
            null => ")",
            { Member: { } member } => $", least: static core => {Plan.Read(member, $"(({Plan.CoreType})core).owner")})",
            var least => $", least: static _ => {least.Constant})",
        }
        + Initializer(
            atom.Model.Kind == AtomKind.Take ? null : $"Use = {R}AtomUse.{UseOf(atom)}",
            atom.Model.IsOldest ? "IsOldest = true" : null);

    private static string UseOf(AtomPlan atom) => atom.Model.Kind switch
    {
        AtomKind.Take => "Take",
        AtomKind.Read => "Read",
        AtomKind.Absence => "Absence",
        AtomKind.Borrow => "Borrow",
        AtomKind.Claim => "Claim",
    };
}
