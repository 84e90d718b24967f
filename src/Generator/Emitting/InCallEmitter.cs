using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes the short way to run a rule for the caller that completed its match: a plain call, with no firing and no waiter.</summary>
internal sealed class InCallEmitter(ClassPlan plan, CodeWriter code, ChannelPlan called, RulePlan rule) : Emitter(plan, code)
{
    public bool IsPossible => called.Model.Replies && rule.Model.Method.Returns == ResultKind.Immediate && rule.Atoms.All(atom => atom.Model.ReplyName is null);

    public string Condition(string core) => $"!{R}RuleMetrics.IsOn{(Plan.MayHaveOptions(called) ? $" && !{core}.HasScheduler" : "")}";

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
        bool onlyCallerCares = called.Model.Call == CallKind.Blocks && otherCallers.Count == 0 && !Plan.MayHaveOptions(called)
            && !rule.Atoms.Any(atom => atom.Channel.Model.IsState) && rule.Model.Method.Parameters.All(parameter => parameter.Role != ParameterRole.ClosingToken);
        if (onlyCallerCares)
        {
            Array.ForEach(reply is null ? [$"{call};", "return;"] : new[] { caller.Succeed(call) }, Code.Line);
            return;
        }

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
            Code.Line(caller.RentWaiter);
            Code.Line($"{rentFiring}.Fail(exception);");
            Array.ForEach(caller.Wait(mayBePending: false), Code.Line);
        }

        foreach ((string waiter, bool getsResult) in otherCallers)
        {
            Code.Line($"{waiter}.Return({(getsResult ? "result" : "default")});");
        }

        Code.Line(caller.Succeed("result"));
    }
}
