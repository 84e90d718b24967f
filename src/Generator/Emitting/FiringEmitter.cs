using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>Writes the pooled object that carries one rule's messages to wherever the rule runs.</summary>
internal sealed class FiringEmitter(ClassPlan plan, CodeWriter code, RulePlan rule) : Emitter(plan, code)
{
    private IEnumerable<AtomPlan> States => rule.Taken.Where(atom => atom.Channel.IsSlot);

    /// <summary>The values that a direct call took out of its arguments, which its message has no field for.</summary>
    public static IEnumerable<RuleParameter> Loose(RulePlan rule) =>
        rule.Model.Method.Parameters.Where(parameter =>
            parameter.Role == ParameterRole.Variable && !rule.SourceOf(parameter.Name).Values[parameter.Name].IsField);

    /// <summary>Whether a running firing can take on the next match of its own rule, which its last statement has found.</summary>
    public static bool MayRepeat(RulePlan rule) =>
        rule is { StateSentLast.IsInNet: false, IsQuick: false, Model.IsInline: false, HasServices: false }
            && !rule.Taken.Any(atom => atom.Channel.Model.Replies);

    /// <summary>The expression that makes a firing.</summary>
    public static string Rent(
        RulePlan rule,
        string core,
        Func<AtomPlan, string> message,
        Func<RuleParameter, string>? loose = null,
        bool isTail = false)
    {
        IEnumerable<string> messages = rule.Carried.SelectMany(atom =>
            atom.Model.Kind.Takes() && atom.Channel.IsSlot ? [message(atom), atom.Local + "Age"] : new[] { message(atom) });
        string arguments =
            Calls.List([rule.IsStatic ? core : $"{core}, owner", .. messages, .. Loose(rule).Select(parameter => loose!(parameter))]);
        return $"{rule.Firing}.Rent({arguments}{(isTail ? ", isTail: true" : "")})";
    }

    public void Write()
    {
        List<(string Type, string Name)> inputs = rule.IsStatic ? [] : [(OwnerType, "owner")];
        foreach (AtomPlan atom in rule.Carried)
        {
            inputs.Add((atom.Channel.Message + (atom.IsGroup ? "[]" : ""), atom.Local));
            inputs.AddRange(States.Contains(atom) ? [("long", atom.Local + "Age")] : []);
        }

        inputs.AddRange(Loose(rule).Select(parameter => (parameter.Type.Code, FieldOf(parameter))));
        (string Type, string Name)[] fields =
        [
            .. inputs,
            .. rule.Model.Method.Parameters
                .Where(parameter => parameter.Role == ParameterRole.Reply)
                .Select(parameter => (parameter.Type.Code, FieldOf(parameter))),
        ];

        Code.BlankLine();
        Code.Comment($"One match of {rule.Model.Name}, on its way to being run.");
        using (Code.Block($"private sealed class {rule.Firing} : {R}Firing{(rule.IsDurable ? $", {Calls.Durable}IDurableFiring" : "")}"))
        {
            Array.ForEach(fields, field => Code.Line($"private {field.Type} {field.Name};"));
            Code.Lines(rule.Atoms.Where(atom => atom.IsClaim).Select(claim => $"public {R}Hold {GiveBackEmitter.HoldOf(claim)};"));
            WriteRent(inputs);
            WriteInvoke();
            new GiveBackEmitter(Plan, Code, rule).Write();
            if (rule.Atoms.FirstOrDefault(atom => atom.Model.TokenName is not null) is { } caller)
            {
                Code.Line($"protected override {Calls.Token} CallerToken => {caller.Local}.{caller.Channel.TokenField};");
            }

            Code.BlankLine();
            Code.Line($"protected override {R}IMessage[] GetMessages() => "
                + $"[{Calls.List(rule.Taken.OrderBy(atom => atom.IsBorrow).Select(Describe))}];");
            if (rule.IsDurable)
            {
                Code.Line($"bool {Calls.Durable}IDurableFiring.IsPure => {Literals.Of(rule.IsPure)};");
                Code.Line($"{Calls.Durable}IDurableMessage[][] {Calls.Durable}IDurableFiring.GetMatch() => "
                    + $"[{Calls.List(rule.Carried.Select(atom => $"[{Describe(atom)}]"))}];");
            }

            Code.BlankLine();
            using (Code.Block("protected override void Recycle()"))
            {
                Array.ForEach(fields, field => Code.Line($"{field.Name} = default;"));
                Code.Line($"{R}Pool<{rule.Firing}>.Return(this);");
            }
        }
    }

    private static string Describe(AtomPlan atom) =>
        atom.Channel.Storage == Storage.Count && !atom.Channel.IsDirect ? $"new {atom.Channel.Message}()"
        : atom.IsGroup ? ".. " + atom.Local
        : atom.Local;

    private static string FieldOf(RuleParameter parameter) => $"_{parameter.Name}_";

    private void WriteRent(List<(string Type, string Name)> inputs)
    {
        Code.BlankLine();
        bool mayRepeat = MayRepeat(rule);
        Code.Line(Calls.MethodImpl("NoInlining"));
        string parameters = Calls.List(inputs.Select(input => $"{input.Type} {input.Name}").Prepend($"{R}JoinCore core"));
        using (Code.Block($"public static {rule.Firing} Rent({parameters}{(mayRepeat ? ", bool isTail = false" : "")})"))
        {
            string repeated = mayRepeat ? $"(isTail ? TryRepeat(core, {rule.Index}) as {rule.Firing} : null) ?? " : "";
            Code.Line($"var firing = {repeated}{R}Pool<{rule.Firing}>.TryRent() ?? new();");
            Code.Line($"firing.Begin(core, rule: {rule.Index});");
            inputs.ForEach(input => Code.Line($"firing.{input.Name} = {input.Name};"));
            foreach (AtomPlan atom in rule.Taken.Where(atom => atom.Channel.Model.Replies))
            {
                WriteCallers(atom);
            }

            Code.Line("return firing;");
        }
    }

    private void WriteCallers(AtomPlan atom)
    {
        bool hasValue = atom.Channel.Model.ReplyType is not null;
        if (atom.Model.ReplyName is { } name)
        {
            string add = hasValue ? "ReplyTo" : "ReleaseOf";
            string field = FieldOf(rule.Model.Method.Parameters.First(parameter => parameter.Name == name));
            Code.Line(atom.IsGroup
                ? $"firing.{field} = firing.{(hasValue ? "RepliesTo" : "ReleasesOf")}({atom.Local}, static message => message.Caller);"
                : $"firing.{field} = firing.{add}({atom.Local}.Caller);");
            return;
        }

        using (atom.IsGroup ? Code.Block($"foreach (var message in {atom.Local})") : default)
        {
            Code.Line($"firing.{(hasValue ? "Answers" : "Releases")}({(atom.IsGroup ? "message" : atom.Local)}.Caller);");
        }
    }

    private void WriteInvoke()
    {
        RuleMethod method = rule.Model.Method;
        string call = Calls.Rule(Plan, rule, "Core", Argument);
        TypeName? reply = rule.Answered?.Channel.Model.ReplyType;
        string head = $"protected override {Calls.Tasks}ValueTask InvokeAsync()";
        Code.BlankLine();
        if (rule.HasServices)
        {
            WriteInvokeInScope(call, reply);
        }
        else if (method.Returns == ResultKind.Immediate && reply is null)
        {
            using (Code.Block(head))
            {
                Code.Line($"{call};");
                Code.Line("return default;");
            }
        }
        else if (method.Returns != ResultKind.Immediate && reply is not null && reply.Identity != method.Result!.Identity)
        {
            Code.Line(
                $"{head.Replace("override", "override async")} => await Answer<{reply.Code}>(await {call}.ConfigureAwait(Core.IsHosted));");
        }
        else
        {
            Code.Line($"{head} => " + (method.Returns, reply) switch
            {
                (ResultKind.Immediate, _) => $"Answer<{reply!.Code}>({Convert(call, method.Result!, reply)});",
                (ResultKind.Task, null) => $"new({call});",
                (ResultKind.Task, _) => $"AnswerAsync<{reply.Code}>(new(task: {call}));",
                (_, null) => method.Result is null ? $"{call};" : $"new({call}.AsTask());",
                _ => $"AnswerAsync<{reply.Code}>({call});",
            });
        }
    }

    /// <summary>The scope is disposed before any caller is answered, so a failure to dispose is the rule's.</summary>
    private void WriteInvokeInScope(string call, TypeName? reply)
    {
        RuleMethod method = rule.Model.Method;
        string value = method.Returns == ResultKind.Immediate ? call : $"await {call}.ConfigureAwait(Core.IsHosted)";
        using (Code.Block($"protected override async {Calls.Tasks}ValueTask InvokeAsync()"))
        {
            if (reply is not null)
            {
                Code.Line($"{reply.Code} result;");
            }

            Code.Line("var _services = CreateScope();");
            using (Code.Block("try"))
            {
                Code.Line(reply is null ? $"{value};" : $"result = {Convert(value, method.Result!, reply)};");
            }

            using (Code.Block("finally"))
            {
                Code.Line("await _services.DisposeAsync().ConfigureAwait(Core.IsHosted);");
            }

            if (reply is not null)
            {
                Code.Line($"await Answer<{reply.Code}>(result);");
            }
        }
    }

    /// <summary>Converts a rule's result to what its caller expects, so that a dynamic one does not make the next call dynamic.</summary>
    public static string Convert(string call, TypeName result, TypeName reply) =>
        result.Identity == "object" ? $"({reply.Code}){call}" : call;

    private string Argument(RuleParameter parameter)
    {
        if (parameter.IsService)
        {
            return $"_services.{(parameter.Role == ParameterRole.Service ? "Get" : "Find")}<{parameter.Type.Code}>()";
        }

        if (parameter.Role == ParameterRole.Reply || Loose(rule).Contains(parameter))
        {
            return FieldOf(parameter);
        }

        AtomPlan source = rule.SourceOf(parameter.Name);
        return rule.Model.VariableNamed(parameter.Name).Collects
            ? $"global::System.Array.ConvertAll({source.Local}, static _item => {source.Values[parameter.Name].In("_item").Code})"
            : source.Read(parameter.Name, source.IsGroup ? source.Local + "[0]" : source.Local, parameter.Type);
    }
}
