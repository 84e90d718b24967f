using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes the short way to run a rule inside the call that completed its match: a plain call, with no firing and no waiter.
/// It serves a caller that waits for the rule anyway, an inline rule, and any rule that only returns a value.
/// </summary>
/// <param name="plan">The class.</param>
/// <param name="code">Where to write.</param>
/// <param name="called">The channel whose call it is.</param>
/// <param name="rule">The rule.</param>
/// <param name="isWatched">False where it is known that the meter has no listener.</param>
internal sealed class InCallEmitter(
    ClassPlan plan,
    CodeWriter code,
    ChannelPlan called,
    RulePlan rule,
    bool isWatched = true) : Emitter(plan, code)
{
    /// <summary>Only a firing gives anything back. A trivial rule need hold no key, since it is over as soon as it has begun.</summary>
    public bool IsPossible => (rule.IsTrivial && !rule.Atoms.Any(atom => atom.IsBorrow)) || ((called.Model.Replies || rule.Model.IsInline)
        && !rule.GivesBack
        && !rule.HasServices
        && rule.Model.Method.Returns == ResultKind.Immediate
        && rule.Atoms.All(atom => atom.Model.ReplyName is null)
        && (rule.IsStatic || rule.Model.Method.Parameters.All(parameter => parameter.Role != ParameterRole.ClosingToken)));

    /// <summary>
    /// Whether a drain must wait for the rule. If so, it has been counted when the code that <see cref="Write"/> writes begins.
    /// </summary>
    public bool IsCounted => !rule.IsTrivial && !rule.IsStatic;

    /// <summary>Whether an exception can simply go up the stack, if there is no other caller.</summary>
    public bool OnlyCallerCares => called.Model.Call == CallKind.Blocks && !Plan.MayHaveOptions(called)
        && !rule.Atoms.Any(atom => atom.Channel.Model.IsState || atom.Model.TokenName is not null)
        && rule.Model.Method.Parameters.All(parameter => parameter.Role != ParameterRole.ClosingToken);

    /// <summary>That nobody else decides where the rule runs, and nobody traces it.</summary>
    public string? Condition(string core) => Calls.All(
    [
        called.Model.IsStatic ? $"!{R}Tracing.IsOn" : $"!{core}.NeedsFirings",
        Plan.MayHaveOptions(called) ? $"!{core}.HasScheduler" : null,
    ]);

    /// <summary>The last condition for the plain call, to be tested only if it will be made.</summary>
    public string? HasRoom => Nests ? $"{R}InlineRules.TryEnter()" : null;

    private bool Nests => !called.Model.Replies && !rule.IsTrivial;

    /// <param name="core">The object's core.</param>
    /// <param name="read">The value of a variable.</param>
    /// <param name="rentFiring">Makes the firing that a failure needs.</param>
    /// <param name="otherCallers">The waiters of the other messages, and whether each expects the result.</param>
    public void Write(
        string core,
        Func<RuleParameter, string> read,
        string rentFiring,
        IReadOnlyList<(string Waiter, bool GetsResult)> otherCallers)
    {
        CallerCode caller = CallerOf(called);
        TypeName? reply = rule.Answered?.Channel.Model.ReplyType;
        string call = Calls.Rule(Plan, rule, core, read);
        call = reply is null ? call : FiringEmitter.Convert(call, rule.Model.Method.Result!, reply);
        string[] answers = [.. otherCallers.Select(other => $"{other.Waiter}.Return({(other.GetsResult ? "result" : "default")});")];
        string[] run = reply is null ? [$"{call};", .. answers, caller.Succeed("")]
            : answers.Length == 0 ? [caller.Succeed(call)]
            : [$"{reply.Code} result = {call};", .. answers, caller.Succeed("result")];
        bool catches = !rule.IsTrivial && (isWatched || otherCallers.Count > 0 || !OnlyCallerCares);
        if (isWatched)
        {
            Code.Line($"{core}.CountFiring({rule.Index});");
        }

        using (catches || IsCounted ? Code.Block("try") : default)
        {
            Code.Lines(run);
        }

        if (catches)
        {
            using (Code.Block($"catch ({Calls.Exception} exception)"))
            {
                if (!Nests)
                {
                    Code.Line(caller.RentWaiter);
                }

                Code.Line($"{rentFiring}.Fail(exception);");
                Code.Lines(caller.Wait(mayBePending: false));
            }
        }

        if (IsCounted || Nests)
        {
            using (Code.Block("finally"))
            {
                if (Nests)
                {
                    Code.Line($"{R}InlineRules.Leave();");
                }

                if (IsCounted)
                {
                    Code.Line($"{core}.LeaveRule();");
                }
            }
        }
    }
}
