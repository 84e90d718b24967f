using JoinGen.Model.Binding;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>JG2007: a rule waits for a reply that cannot come before it gives its state back.</summary>
internal static class SelfDeadlocks
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow)
    {
        foreach (BoundRule rule in flow.Bound.Rules)
        {
            int[] borrowed = [.. flow.StatesBorrowedBy(rule)];
            if (!flow.StatesHeldBy(rule).Concat(borrowed).Any()
                || flow.GraphOf(rule) is not { } graph
                || !graph.Nodes.Any(node => node.Step is Wait))
            {
                continue;
            }

            Dictionary<int, Uses[]> sends =
                flow.StatesHeldBy(rule).ToDictionary(state => state, state => graph.Arrivals(StateSends.Counter(flow, rule, state)));
            foreach (Node node in graph.Nodes)
            {
                if (node.Step is not Wait wait)
                {
                    continue;
                }

                int[] held = [.. sends.Keys.Where(state => sends[state][node.Index] == Uses.Never), .. borrowed];
                BoundRule[] servers = [.. flow.TakersOf(wait.Channel)];
                if (servers is not []
                    && flow.Channels[wait.Channel].Replies
                    && servers.All(server => held.Any(state => Needs(server, state))))
                {
                    string channel = flow.Channels[wait.Channel].Name;
                    string states = Finding.List(
                        held.Where(state => servers.Any(server => Needs(server, state))).Select(state => flow.Channels[state].Name));
                    yield return Finding.Of(
                        Warnings.SelfDeadlock,
                        wait.Location,
                        channel,
                        $"'{rule.Model.Name}' waits for '{channel}' while it holds {states}, without which no rule for '{channel}' can "
                        + $"fire. {(held.Intersect(borrowed).Any() ? "Do not wait for it in this rule" : $"Send {states} first")}",
                        servers.Select(server => server.Source.Locate()));
                }
            }
        }
    }

    private static bool Needs(BoundRule rule, int state) => rule.Model.Atoms.Any(atom => atom.Channel == state && atom.IsRequired);
}
