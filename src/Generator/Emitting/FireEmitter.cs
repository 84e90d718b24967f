using JoinGen.Generator.Planning;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes what a call does with the match that it has completed. It takes the cheapest of three ways that is open: fold the rule's
/// body into the matching step, call the rule, or make a firing. The first two need that nothing else fires.
/// </summary>
internal sealed class FireEmitter(ClassPlan plan, CodeWriter code, ChannelPlan called, MatchCode match) : Emitter(plan, code)
{
    private readonly InCallEmitter inCall = new(plan, code, called, match.Rule);

    /// <summary>The condition that taking the messages lets no other rule fire. Null if it never does.</summary>
    private readonly string? wakesNothing = Conditions.WakesNothing(match.Rule, atom => match.IsArrival(atom) ? null : atom.Local);

    private RulePlan Rule => match.Rule;

    private MatcherPlan Matcher => called.Matcher!;

    private CallerCode Caller => CallerOf(called);

    private string RentFiring => FiringEmitter.Rent(Rule, "Core", match.MessageOf);

    private IEnumerable<AtomPlan> OtherCallers => Rule.Taken.Where(atom => atom.Channel.Model.Replies && !match.IsArrival(atom));

    /// <summary>Whether the rule may be folded or called, and so do without a firing.</summary>
    public bool HasShortWay => match.IsCertain
        && wakesNothing != "false"
        && !Matcher.IsInNet
        && !Rule.Atoms.Any(atom => atom.IsGroup)
        && (Rule.CanFold || inCall.IsPossible);

    public void Write()
    {
        if (called.Model.Replies && !match.IsCertain)
        {
            Code.Line(Caller.RentWaiter);
        }

        match.WriteCopies(Code);
        if (HasShortWay && Rule.CanFold)
        {
            // A rule that is folded rarely gets further, and the catch block of a plain call would slow the method for every call.
            WriteFolded();
        }
        else if (HasShortWay)
        {
            WritePlainCall();
        }

        if (called.Model.Replies && match.IsCertain)
        {
            Code.Line(Caller.RentWaiter);
        }

        WriteFiring();
        WriteStart();
    }

    /// <summary>Ends a method that only takes the match, and leaves <see cref="WriteStart"/> to its caller.</summary>
    public void WriteReturnOfFiring()
    {
        match.WriteCopies(Code);
        WriteFiring();
        Code.Line("return firing;");
    }

    /// <summary>Releases the lock, starts the local called <c>firing</c>, and ends the call.</summary>
    public void WriteStart()
    {
        Code.Line(Unlocking);
        Code.Line($"{(Matcher.HasAgenda ? "SettleAndExit" : "ExitAndStart")}(firing, {Caller.Waiter});");
        Code.Lines(Caller.Wait(mayBePending: false));
    }

    private void WriteFiring()
    {
        bool isTail = FiringEmitter.MayRepeat(Rule) && Rule.StateSentLast == called && wakesNothing is null;
        Code.Line($"var firing = {FiringEmitter.Rent(Rule, "Core", match.MessageOf, isTail: isTail)};");
        match.WriteTaking(Code);
    }

    private void WritePlainCall()
    {
        Code.BlankLine();
        Code.Comment($"Unless someone watches or schedules the firings, {Rule.Model.Name} is simply called from here.");
        using (Code.If(Calls.All([inCall.Condition("Core"), wakesNothing, inCall.HasRoom])))
        {
            match.WriteRemovals(Code);
            if (inCall.IsCounted)
            {
                Code.Line("Core.EnterRule();");
            }

            Code.Lines(Exit(Matcher));
            inCall.Write(
                "Core",
                parameter => match.Read(parameter.Name, parameter.Type),
                RentFiring,
                [.. OtherCallers.Select(atom => ($"{atom.Local}.Caller", atom == Rule.Answered))]);
        }
    }

    private void WriteFolded()
    {
        SimpleBody body = Rule.Model.Method.Body!;
        ChannelPlan[] sent = [.. body.Sends.Select(send => Plan.Channels[send.Channel])];
        string Fill(Template template) => template.Fill(variable => match.Read(variable.Name, variable.Type));

        Code.BlankLine();
        Code.Comment($"{Rule.Model.Name} only computes and sends. Unless that could fire another rule, it is done right here.");
        for (int i = 0; i < sent.Length; i++)
        {
            string message = $"new {sent[i].Message}({Calls.List(body.Sends[i].Arguments.Select(Fill))})";
            Code.Line($"var _sent{i + 1} = {(sent[i].Fits.Count == 0 ? message : $"{sent[i].Test}({message})")};");
        }

        IEnumerable<string?> firesNothing =
            sent.SelectMany((channel, i) => channel.Atoms.Select(atom => IsRuledOut(atom, $"_sent{i + 1}", sent)));
        IEnumerable<string> hasPlainKeys = FoldPlanner.KeysToCheck(sent).Select(type => $"{R}UserCode.IsPlainKey<{type}>()");
        using (Code.If(Calls.All([.. hasPlainKeys, inCall.Condition("Core"), wakesNothing, .. firesNothing.Distinct()])))
        {
            WriteReplacement(sent);
            Code.Lines(Exit(Matcher));
            Code.Line($"Core.CountFiring(rule: {Rule.Index});");
            if (Rule.Answered?.Channel.Model.ReplyType is { } reply)
            {
                Code.Line($"{reply.Code} result = {Fill(body.Result!)};");
            }

            Code.Lines(OtherCallers.Select(atom => $"{atom.Local}.Caller.Return({(atom == Rule.Answered ? "result" : "default")});"));
            Code.Line(Caller.Succeed("result"));
        }
    }

    /// <summary>The one message whose storing can fail goes first. The ages follow the order in which the body sends.</summary>
    private void WriteReplacement(ChannelPlan[] sent)
    {
        Code.Lines(sent.Select((_, i) => $"long _sentAge{i + 1} = NextAge();").Where((_, i) => sent[i].Storage != Storage.Count));
        foreach (int i in Enumerable.Range(0, sent.Length).Where(i => !sent[i].IsSlot))
        {
            new StorageEmitter(Plan, Code, sent[i]).WriteCallOfStore(
                $"_sent{i + 1}",
                $"_sentAge{i + 1}",
                needsSlot: false,
                Origin.FoldedRule);
        }

        match.WriteRemovals(Code, only: atom => !atom.Channel.IsSlot);
        Code.Lines(sent.Select((state, i) => $"{state.Field}.Put(_sent{i + 1}, _sentAge{i + 1});").Where((_, i) => sent[i].IsSlot));
    }

    /// <summary>That a message which the rule sends will fire nothing through this atom, once the rule's own messages have gone.</summary>
    private string? IsRuledOut(AtomPlan atom, string message, ChannelPlan[] sent) => atom.IsAbsence ? null : Calls.Any(
    [
        atom.Fit is null ? null : $"!{message}.{atom.Fit.Flag}",
        .. FoldPlanner.Witnesses(atom, sent).Select(other => $"!({Conditions.Has(other.Channel, CountStored(other.Channel) + 1)})"),
    ]);

    private int CountStored(ChannelPlan channel) => Rule.Taken.Count(atom => atom.Channel == channel && !match.IsArrival(atom));
}
