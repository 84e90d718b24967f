using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>
/// Writes the short way to run a rule inside the call that completed its match: a plain call, with no firing and no waiter.
/// It serves a caller that waits for the rule anyway, an inline rule, and any rule that only returns a value.
/// </summary>
internal sealed class InCallEmitter(ClassPlan plan, CodeWriter code, ChannelPlan called, RulePlan rule) : Emitter(plan, code)
{
    public bool IsPossible => rule.IsTrivial || ((called.Model.Replies || rule.Model.IsInline) && rule.Model.Method.Returns == ResultKind.Immediate && rule.Atoms.All(atom => atom.Model.ReplyName is null));

    /// <summary>Whether an exception can simply go up the stack, if there is no other caller.</summary>
    public bool OnlyCallerCares => called.Model.Call == CallKind.Blocks && !Plan.MayHaveOptions(called)
        && !rule.Atoms.Any(atom => atom.Channel.Model.IsState) && rule.Model.Method.Parameters.All(parameter => parameter.Role != ParameterRole.ClosingToken);

    public string Condition(string core) => Calls.All(
    [
        called.Model.IsStatic ? $"!{R}RuleMetrics.CountsFirings" : $"!{core}.IsObserved",
        called.Model.Call == CallKind.Blocks && called.Atoms.Exists(atom => !atom.Rule.HasSimpleBody) ? $"!{R}RuleMetrics.CountsFailures" : null,
        Plan.MayHaveOptions(called) ? $"!{core}.HasScheduler" : null,
    ])!;

    /// <summary>The last condition for the plain call, to be tested only if it will be made.</summary>
    public string HasRoom => Nests ? $" && {R}InlineRules.TryEnter()" : "";

    private bool Nests => !called.Model.Replies && !rule.IsTrivial;

    /// <param name="core">The object's core.</param>
    /// <param name="read">The value of a variable.</param>
    /// <param name="rentFiring">Makes the firing that a failure needs.</param>
    /// <param name="otherCallers">The waiters of the other messages, and whether each expects the result.</param>
    public void Write(string core, Func<RuleParameter, string> read, string rentFiring, IReadOnlyList<(string Waiter, bool GetsResult)> otherCallers)
    {
        CallerCode caller = CallerOf(called);
        TypeName? reply = rule.Answered?.Channel.Model.ReplyType;
        string call = Calls.Rule(Plan, rule, core, read);
        call = reply is null ? call : FiringEmitter.Convert(call, rule.Model.Method.Result!, reply);
        if (otherCallers.Count == 0 && (OnlyCallerCares || rule.IsTrivial))
        {
            Array.ForEach(reply is null ? [$"{call};", caller.Succeed("")] : new[] { caller.Succeed(call) }, Code.Line);
            return;
        }

        if (rule.IsTrivial)
        {
            Code.Line(reply is null ? $"{call};" : $"{reply.Code} result = {call};");
        }
        else
        {
            WriteGuardedCall(call, reply, rentFiring);
        }

        foreach ((string waiter, bool getsResult) in otherCallers)
        {
            Code.Line($"{waiter}.Return({(getsResult ? "result" : "default")});");
        }

        Code.Line(caller.Succeed("result"));
    }

    private void WriteGuardedCall(string call, TypeName? reply, string rentFiring)
    {
        if (reply is not null)
        {
            Code.Line($"{reply.Code} result;");
        }

        using (Code.Block("try"))
        {
            Code.Line(reply is null ? $"{call};" : $"result = {call};");
        }

        using (Code.Block($"catch ({Calls.Exception} exception)"))
        {
            Code.Line(Nests ? $"{R}InlineRules.Leave();" : CallerOf(called).RentWaiter);
            Code.Line($"{rentFiring}.Fail(exception);");
            Array.ForEach(CallerOf(called).Wait(mayBePending: false), Code.Line);
        }

        if (Nests)
        {
            Code.Line($"{R}InlineRules.Leave();");
        }
    }
}
