using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes the call of a channel whose rules all have one atom. It picks a rule from the arguments alone, and takes no lock.
/// </summary>
internal sealed class DirectCallEmitter(ClassPlan plan, CodeWriter code, ChannelPlan channel) : Emitter(plan, code)
{
    private const int MostRulesInlined = 8;

    private Route route;

    /// <summary>Which ways of running a rule a method has.</summary>
    private enum Route
    {
        /// <summary>A plain call where that will do, and otherwise a firing.</summary>
        Any,

        /// <summary>Only a plain call, which nobody watches.</summary>
        PlainCall,
    }

    public void Write()
    {
        Code.BlankLine();
        Code.Comment($"{channel.Model.Name} meets no other channel in a rule, so it needs no lock.");
        if (channel.Atoms.Count == 0
            || !channel.Atoms
                .Select(atom => new InCallEmitter(Plan, Code, channel, atom.Rule))
                .All(inCall => inCall.IsPossible && inCall.OnlyCallerCares))
        {
            WriteMethod(channel.OnCall, Route.Any, null);
            return;
        }

        // With the rare route in a method of its own, a multimethod is as small as the switch that it replaces.
        string observed = Plan.Names.New(channel.OnCall + "Watched");
        if (channel.Atoms.Count <= MostRulesInlined && !Plan.RunsUserCode)
        {
            Code.Line(Calls.MethodImpl("AggressiveInlining"));
        }

        WriteMethod(channel.OnCall, Route.PlainCall, observed);
        Code.Comment("The same, for when someone counts the firings or the object has stopped.");
        Code.Line(Calls.MethodImpl("NoInlining"));
        WriteMethod(observed, Route.Any, null);
    }

    private void WriteMethod(string name, Route route, string? fallback)
    {
        CallerCode caller = CallerOf(channel);
        this.route = route;
        LastIntroduced = null;
        using (Code.Block($"public {caller.ReturnType} {name}({channel.Message} arrival{caller.TokenParameter})"))
        {
            if (fallback is not null)
            {
                string call = $"{fallback}(arrival{(channel.Model.Token is null ? "" : ", cancellationToken")})";
                Code.If(IsWatchedOrStopped(), channel.Model.ReplyType is null ? [$"{call};", "return;"] : [$"return {call};"]);
            }

            WriteRefusals(channel, "this", mayBeHosted: route != Route.PlainCall);
            foreach (AtomPlan[] rivals in channel.Atoms.GroupBy(atom => atom.Rule.Rank).Select(rivals => rivals.ToArray()))
            {
                if (rivals.Length > 1 && rivals.Any(atom => atom.HasDistance))
                {
                    WriteNearest(rivals);
                }
                else
                {
                    Array.ForEach(rivals, WriteFirstFit);
                }
            }

            Code.BlankLine();
            Code.Comment(channel.Model.Replies
                ? "No rule fits, or the object has stopped."
                : "No rule fits, or the object has stopped: the message is kept or refused.");
            Code.Line(
                channel.Model.Replies ? caller.Fail("Unmatched(arrival)") : $"{channel.Matcher!.Property}.{channel.OnCall}(arrival);");
        }
    }

    private static string Saved(AtomPlan atom, RuleParameter parameter) => $"_{atom.Rule.Index}_{parameter.Name}";

    private static string FromTest(AtomPlan atom, RuleParameter parameter) => atom.Read(parameter.Name, "arrival", parameter.Type);

    private string IsWatchedOrStopped() => string.Join(" || ", new[]
    {
        channel.Model.IsStatic ? $"{R}RuleMetrics.CountsFirings | {R}Tracing.IsOn" : "IsObserved || !IsOpen",
        channel.Atoms.TrueForAll(atom => atom.Rule.IsTrivial) ? null : $"{R}RuleMetrics.CountsFailures",
    }.OfType<string>());

    private void WriteFirstFit(AtomPlan atom)
    {
        if (atom.Fit is { RunsUserCode: true } && !channel.Model.IsStatic)
        {
            WriteNearest([atom]);
            return;
        }

        Introduce(atom.Rule);

        // The braces end the scope of the locals that the test declares.
        using (atom.Fit is { DeclaresLocals: true } ? Code.Block() : default)
        using (Code.If(atom.Fit?.Condition))
        {
            WriteRun(atom, parameter => FromTest(atom, parameter));
        }
    }

    /// <summary>Tests all the rules of one rank, and then runs the one with the nearest types.</summary>
    private void WriteNearest(AtomPlan[] rivals)
    {
        Code.BlankLine();
        using (Code.Block())
        {
            Code.Line("int best = -1;");
            if (rivals.Length > 1)
            {
                Code.Line("long nearest = long.MaxValue;");
            }

            foreach (AtomPlan atom in rivals)
            {
                Introduce(atom.Rule);
                WriteTest(atom, isContested: rivals.Length > 1);
            }

            foreach (AtomPlan atom in rivals)
            {
                using (Code.If($"best == {atom.Rule.Index}"))
                {
                    WriteRun(atom, parameter => atom.Values[parameter.Name].IsField ? FromTest(atom, parameter) : Saved(atom, parameter));
                }
            }
        }
    }

    private void WriteTest(AtomPlan atom, bool isContested)
    {
        RuleParameter[] loose = [.. FiringEmitter.Loose(atom.Rule)];
        Array.ForEach(loose, parameter => Code.Line($"{parameter.Type.Code} {Saved(atom, parameter)} = default;"));
        using (Code.If(isContested ? "nearest > 0" : null))
        {
            Protect(atom.Fit?.RunsUserCode ?? false, "this", atom.Rule, "arrival", () =>
            {
                using (Code.If(Calls.All(
                [
                    atom.Fit?.Condition,
                    isContested ? $"({atom.Fit?.Distance ?? "0L"}) is var distance && distance < nearest" : null,
                ])))
                {
                    Array.ForEach(loose, parameter => Code.Line($"{Saved(atom, parameter)} = {FromTest(atom, parameter)};"));
                    Code.Line(isContested ? $"(best, nearest) = ({atom.Rule.Index}, distance);" : $"best = {atom.Rule.Index};");
                }
            });
        }
    }

    private void WriteRun(AtomPlan atom, Func<RuleParameter, string> read)
    {
        CallerCode caller = CallerOf(channel);
        string rent = FiringEmitter.Rent(atom.Rule, "this", _ => "arrival", read);
        var inCall = new InCallEmitter(Plan, Code, channel, atom.Rule, isWatched: route == Route.Any);
        if (inCall.IsPossible)
        {
            using (Code.If(route == Route.Any
                ? Calls.All([inCall.Condition("this"), channel.Model.IsStatic ? null : "IsOpen", inCall.HasRoom])
                : null))
            {
                // If the object has stopped just now, the call goes on to be refused below.
                using (Code.If(inCall.IsCounted ? "TryEnterRule()" : null))
                {
                    if (Plan.RunsUserCode && !channel.Model.IsStatic)
                    {
                        Code.Line($"{R}UserCode.ReportFailures();");
                    }

                    inCall.Write("this", read, rent, []);
                }

                if (inCall.IsCounted && inCall.HasRoom is not null)
                {
                    Code.Line($"{R}InlineRules.Leave();");
                }
            }
        }

        if (route == Route.PlainCall)
        {
            return;
        }

        if (channel.Model.Replies)
        {
            Code.Line(caller.RentWaiter);
        }

        Code.If($"{rent}.TryStart({caller.Waiter})", caller.Wait(mayBePending: false));
    }
}
