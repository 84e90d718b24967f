using JoinGen.Model;

namespace JoinGen.Generator;

/// <summary>Writes a simple rule's body into the matching step, so that taking its state and sending it again is one change.</summary>
internal sealed class FoldEmitter(ClassPlan plan, CodeWriter code, ChannelPlan called, RulePlan rule) : Emitter(plan, code)
{
    /// <param name="nothingElseFires">The condition under which sending the state would match no rule.</param>
    /// <param name="isArrival">Whether an atom takes the call's own message.</param>
    /// <param name="take">Writes the removal of an atom's message.</param>
    public void Write(string nothingElseFires, Func<AtomPlan, bool> isArrival, Action<AtomPlan> take)
    {
        SimpleBody body = rule.Model.Method.Body!;
        Code.Comment($"{rule.Model.Name} only computes and sends its state. Unless that could fire another rule, it is done right here.");
        using (Code.If($"{new InCallEmitter(Plan, Code, called, rule).Condition("Core")} && {nothingElseFires}"))
        {
            foreach (AtomPlan atom in rule.Atoms.Where(atom => !atom.Channel.Model.IsState))
            {
                take(atom);
            }

            foreach (StateSend send in body.Sends)
            {
                ChannelPlan state = Plan.Channels[send.Channel];
                string message = $"new({Calls.List(send.Arguments.Select(argument => argument.Fill(Read)))})";
                Code.Line($"{state.Field}.Put({(state.Fits.Count == 0 ? message : $"{state.Test}({message})")}, NextAge());");
            }

            Code.Lines(Exit);
            if (rule.Answered?.Channel.Model.ReplyType is { } reply)
            {
                Code.Line($"{reply.Code} result = {body.Result!.Fill(Read)};");
            }

            foreach (AtomPlan atom in rule.Atoms.Where(atom => atom.Channel.Model.Replies && !isArrival(atom)))
            {
                Code.Line($"{atom.Local}.Caller.Return({(atom == rule.Answered ? "result" : "default")});");
            }

            Code.Line(CallerOf(called).Succeed("result"));
        }

        string Read(Parameter variable)
        {
            AtomPlan source = rule.SourceOf(variable.Name);
            return source.Read(variable.Name, isArrival(source) ? "arrival" : source.Local, variable.Type);
        }
    }
}
