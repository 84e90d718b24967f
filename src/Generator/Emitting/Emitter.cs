using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Parsing;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>What every emitter has at hand.</summary>
internal abstract class Emitter(ClassPlan plan, CodeWriter code)
{
    /// <summary>Comes before whatever releases the lock, which is otherwise released when an exception passes.</summary>
    protected const string Unlocking = "isLocked = false;";

    protected ClassPlan Plan => plan;

    protected CodeWriter Code => code;

    /// <summary>What goes before the name of a type of the runtime.</summary>
    protected string R => plan.Runtime;

    protected string OwnerType => plan.Model.Shell.Code;

    /// <summary>The rule that comes before the next one in the method that is being written.</summary>
    protected RulePlan? LastIntroduced { get; set; }

    protected CallerCode CallerOf(ChannelPlan channel) => new(channel.Model, R);

    /// <summary>Releases the lock at the end of a call that has made no firing, and sees to any trigger that it has raised.</summary>
    protected string[] Exit(MatcherPlan matcher, string caller = CallerCode.NoWaiter) =>
    [
        Unlocking,
        matcher.IsInNet ? $"SettleAndExit({caller});"
        : matcher.HasAgenda ? $"ExitSettled({caller});"
        : plan.RunsUserCode ? "ExitAndReport();"
        : "Exit();",
    ];

    /// <summary>The arguments that tell a key table whom to blame if the user's <c>Equals</c> throws.</summary>
    protected static string Blame(KeyTablePlan table, RulePlan? rule, string message) =>
        table.RunsUserCode ? $", Core, {rule?.Index ?? 0}, {message}" : "";

    /// <summary>Writes a change under the lock, and what must follow it.</summary>
    protected void WriteLocked(MatcherPlan matcher, Action write) => WriteUnderLock(() =>
    {
        write();
        code.Lines(Exit(matcher));
    });

    /// <summary>Writes code that releases the lock itself, unless an exception passes.</summary>
    protected void WriteUnderLock(Action write)
    {
        code.Line("Enter();");
        code.Line("bool isLocked = true;");
        using (code.Block("try"))
        {
            write();
        }

        using (code.Block("finally"))
        {
            code.If("isLocked", "ExitAfterException();");
        }
    }

    /// <summary>Ends a call with an exception, under the lock.</summary>
    protected void RefuseIf(ChannelPlan channel, string condition, string exception) =>
        code.If(condition, [.. Exit(channel.Matcher!), CallerOf(channel).Fail(exception)]);

    /// <summary>Says which rule the next block matches, and why it comes after the one before.</summary>
    protected void Introduce(RulePlan rule)
    {
        RulePlan? previous = LastIntroduced;
        LastIntroduced = rule;
        code.BlankLine();
        code.Comment($"{rule.Model.Name}: {PatternParser.OneLine(rule.Model.Pattern)}");
        code.Comment($"Cost: {Costs.Describe(rule)}.");
        code.Comment(
            previous is null ? "Tried first: no rule here ranks higher."
            : previous.Rank < rule.Rank
                ? $"Tried after {previous.Model.Name}, which has {previous.Model.Rank.AdvantageOver(rule.Model.Rank)}."
            : $"Ranks equal with {previous.Model.Name}: nearer types win, then older messages, then the rule declared first.");
    }

    /// <summary>The searches of one rule follow each other, and share one introduction.</summary>
    protected void IntroduceRuleOf(Search search)
    {
        if (search.Rule != LastIntroduced)
        {
            Introduce(search.Rule);
        }
    }

    /// <summary>Writes code that may run the user's, such that an exception is noted and matching goes on.</summary>
    protected void Protect(bool runsUserCode, string core, RulePlan rule, string messages, Action write)
    {
        if (!runsUserCode || rule.IsStatic)
        {
            write();
            return;
        }

        using (code.Block("try"))
        {
            code.Line($"using var scope = new {R}UserCode({core});");
            write();
        }

        using (code.Block($"catch ({Calls.Exception} exception)"))
        {
            code.Line($"{R}UserCode.Failed({core}, {rule.Index}, exception, [{messages}]);");
        }
    }

    /// <summary>Writes the checks that come before a call does anything.</summary>
    protected void WriteRefusals(ChannelPlan channel, string core, bool mayBeHosted = true)
    {
        if (plan.RunsUserCode && !channel.Model.IsStatic)
        {
            code.Line($"{core}.ThrowIfMatching();");
        }

        if (plan.MayHaveOptions(channel))
        {
            code.Line($"{core}.LoadOptions();");
        }

        if (mayBeHosted && !channel.Model.IsStatic)
        {
            string isPutBack = channel.IsSlot ? "restoredAge != 0" : channel.ReturnsByCall ? "isReturning" : "false";
            string arguments = $"arrival, isPutBack: {isPutBack}, {(channel.Model.Token is null ? "default" : "cancellationToken")}";
            if (channel.CanBePostponed)
            {
                WritePostponing(channel, core);
            }
            else if (!channel.Model.IsDurable)
            {
                code.If($"{core}.IsHosted", $"{core}.Announce({arguments});");
            }
            else
            {
                code.If(
                    $"{core}.IsHosted && arrival.{channel.Tag} is null && {Calls.Durable}Sites.TakesOver({core}, {arguments})",
                    channel.Model.Replies
                        ? CallerOf(channel).Fail($"{Calls.Durable}Sites.CannotWait({core}, {channel.Index})")
                        : "return;");
            }
        }

        if (channel.Model.Call == CallKind.Blocks && plan.MayHaveOptions(channel))
        {
            code.Line($"{core}.ThrowIfOnScheduler({Literals.Of(channel.Model.Name)});");
        }

        if (channel.Model.Token is not null)
        {
            code.If("cancellationToken.IsCancellationRequested", CallerOf(channel).Cancel);
        }

        if (channel.TokenField is not null)
        {
            code.Line($"arrival.{channel.TokenField} = cancellationToken;");
        }
    }

    private void WritePostponing(ChannelPlan channel, string core)
    {
        string arguments = $"arrival, {channel.OnCall}";
        code.BlankLine();
        code.Comment("Under the explorer, the call may be left for later.");
        if (channel.Model.Call == CallKind.AwaitsValueTask)
        {
            code.If($"{core}.IsHosted && {core}.Postponed({arguments}) is {{ }} postponed", "return new(task: postponed);");
        }
        else
        {
            code.If($"{core}.IsHosted && {core}.Postpones({arguments})", "return;");
        }
    }
}
