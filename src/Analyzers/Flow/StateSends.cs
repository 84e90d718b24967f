using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>JG2004: a rule that takes a state message sends it again, once.</summary>
internal static class StateSends
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow)
    {
        foreach (BoundRule rule in flow.Bound.Rules)
        {
            foreach (int state in flow.StatesHeldBy(rule))
            {
                string name = flow.Channels[state].Name;
                foreach (Witness witness in flow.GraphOf(rule) is { } graph
                    ? Witness.Find(flow, rule, graph, Counter(flow, rule, state))
                    : [])
                {
                    if (witness.SecondUse is not null)
                    {
                        yield return Finding.Of(
                            Warnings.StateNotSentOnce,
                            witness.Location,
                            name,
                            $"'{rule.Model.Name}' can send the state message '{name}' a second time here, and only one may be pending. "
                            + "Send it once on each path");
                    }
                    else if (!flow.IsClaimed(state) && !MayKeepOnPurpose(flow, rule, state))
                    {
                        yield return Finding.Of(
                            Warnings.StateNotSentOnce,
                            witness.Location,
                            name,
                            $"'{rule.Model.Name}' takes the state message '{name}' and can end without sending it again, after which no "
                            + $"rule that needs it can fire. Send '{name}' on each path");
                    }
                }
            }
        }
    }

    /// <summary>Counts the sends of a message that the rule took.</summary>
    public static Func<Step, Uses, Uses> Counter(ClassFlow flow, BoundRule rule, int state)
    {
        // Going to another state, or telling code that can send this one, hands it on.
        bool HandsOn(int channel) => flow.SentWithoutTaking.Contains(state)
            ? !ClassFlow.Taken(rule).Contains(channel)
            : (flow.Channels[channel].IsState || IsSuccessor(channel)) && !ClassFlow.Taken(rule).Contains(channel);

        // A state ends on purpose where another private message then serves the same callers.
        bool IsSuccessor(int channel) => flow.IsPrivate(channel) && flow.Bound.Rules.Any(later =>
            later.Model.Atoms.Any(atom => atom.Channel == channel && !atom.Kind.IsNegative())
            && later.Model.Atoms.All(atom => atom.Channel != state)
            && flow.TakersOf(state).SelectMany(ClassFlow.Taken).Intersect(ClassFlow.Taken(later)).Any(served => served != channel));

        // As in leaving a lock and entering it again.
        bool Reacquires(int channel) =>
            flow.TakersOf(channel).Any(taker => ClassFlow.Taken(taker).Contains(state) && !flow.SentBy(taker).Contains(state));

        return (step, count) => (step, count) switch
        {
            (Send send, _) when send.Channel == state => RuleGraph.OneMore(count),
            (Send send, Uses.Never) when HandsOn(send.Channel) => Uses.Elsewhere,
            (Escape escape, Uses.Never) when escape.Channels.Any(channel => channel == state || HandsOn(channel)) => Uses.Elsewhere,
            (Wait wait, Uses.Never)
                when flow
                    .TakersOf(wait.Channel)
                    .Any(taker => !ClassFlow.Taken(taker).Contains(state) && flow.SentBy(taker).Contains(state)) => Uses.Elsewhere,
            (Wait wait, Uses.Once) when Reacquires(wait.Channel) => Uses.Elsewhere,
            _ => count,
        };
    }

    /// <summary>Whether the rule looks like the entry to a lock, whose message other code sends back.</summary>
    private static bool MayKeepOnPurpose(ClassFlow flow, BoundRule rule, int state)
    {
        bool neverSends = !flow.SentBy(rule).Contains(state);
        if (!flow.SentWithoutTaking.Contains(state))
        {
            return neverSends && !flow.IsPrivate(state);
        }

        return neverSends
            || ClassFlow.Taken(rule).Any(channel => flow.Channels[channel].Replies)
            || flow.Bound.Rules.Any(twin => twin.Method.IsSame(rule.Method) && !ClassFlow.Taken(twin).Contains(state));
    }
}
