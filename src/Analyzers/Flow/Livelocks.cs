using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>JG2006: rules that, once one of them has fired, always send what it needs to fire again.</summary>
internal static class Livelocks
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow)
    {
        Link[] links = [.. flow.Bound.Rules.Select(rule => LinkOf(flow, rule)).OfType<Link>()];
        ILookup<int, Link> takers =
            links.SelectMany(link => link.Needs.Keys.Select(channel => (channel, link))).ToLookup(pair => pair.channel, pair => pair.link);
        HashSet<Link> reported = [];
        foreach (Link first in links.Where(link => !reported.Contains(link)))
        {
            flow.CancellationToken.ThrowIfCancellationRequested();
            if (Cycle(first, takers) is not { } cycle)
            {
                continue;
            }

            reported.UnionWith(cycle);
            string names = Finding.List(cycle.Select(link => link.Rule.Model.Name));
            string channels = Finding.List(cycle.SelectMany(link => link.Needs.Keys).Select(channel => flow.Channels[channel].Name));
            yield return Finding.Of(
                Warnings.Livelock,
                first.Rule.Source.Locate(),
                first.Rule.Model.Name,
                (cycle is [_]
                    ? $"{names} always sends {channels}, which is all it needs to fire again, so it never stops"
                    : $"{names} always send {channels}, which is all they need to fire again, so they never stop")
                    + ". Add a guard, a test or an 'after'",
                cycle.Skip(1).Select(link => link.Rule.Source.Locate()));
        }
    }

    /// <summary>Fires a rule, then each other at most once on the messages sent since, until the first can fire again.</summary>
    private static Link[]? Cycle(Link first, ILookup<int, Link> takers)
    {
        Dictionary<int, int> messages = [];
        List<Link> fired = [first];
        HashSet<Link> seen = [first];
        for (int i = 0; i < fired.Count; i++)
        {
            foreach (KeyValuePair<int, int> sent in fired[i].Sends)
            {
                messages[sent.Key] = sent.Value + (messages.TryGetValue(sent.Key, out int earlier) ? earlier : 0);
            }

            if (IsReady(first))
            {
                return Feeders(fired.GetRange(0, i + 1));
            }

            // No two links take from one channel, so none has to give up its messages to another.
            fired.AddRange([.. fired[i].Sends.Keys.SelectMany(channel => takers[channel]).Where(link => IsReady(link) && seen.Add(link))]);
        }

        return null;

        bool IsReady(Link link) => link.Needs.All(need => messages.TryGetValue(need.Key, out int count) && count >= need.Value);
    }

    /// <summary>Leaves out the rules that fired on the side, and that the first does not depend on.</summary>
    private static Link[] Feeders(List<Link> fired)
    {
        HashSet<int> needed = [.. fired[0].Needs.Keys];
        var feeders = new Stack<Link>();
        foreach (Link link in fired.Skip(1).Reverse().Where(link => needed.Overlaps(link.Sends.Keys)))
        {
            feeders.Push(link);
            needed.UnionWith(link.Needs.Keys);
        }

        return [fired[0], .. feeders];
    }

    /// <summary>Null unless the rule is sure to fire on any messages of its channels, and to end without waiting.</summary>
    private static Link? LinkOf(ClassFlow flow, BoundRule rule)
    {
        bool takesAnything = rule.Model.Rank is { Equalities: 0, Values: 0, OtherTests: 0, TypeTests: 0, ShapeTests: 0 }
            && rule.Model.Atoms.All(atom => atom.Kind == AtomKind.Read
                ? !flow.TakersOf(atom.Channel).Any()
                : atom is { IsPlain: true, Kind: AtomKind.Take } && flow.Channels[atom.Channel] is { Replies: false, Drops: false }
                    && atom.Arguments.All(argument => argument is AnyPattern or VariablePattern));
        bool IsRival(BoundRule other) =>
            !ReferenceEquals(other, rule) && (rule.Model.Atoms.Count > 1 || other.Model.Rank.CompareTo(rule.Model.Rank) <= 0);
        if (!takesAnything || flow.Bound.NamesOpenChannel(rule) || ClassFlow.Taken(rule).SelectMany(flow.TakersOf).Any(IsRival)
            || !flow.SentBy(rule).Any()
            || flow.GraphOf(rule) is not { } graph
            || graph.Nodes.Any(node => node.Step is Pause or Wait or Acquire))
        {
            return null;
        }

        Dictionary<int, int> needs = rule.Model.Atoms
            .Where(atom => atom.IsPlain)
            .GroupBy(atom => atom.Channel)
            .ToDictionary(atoms => atoms.Key, atoms => atoms.Count());
        Dictionary<int, int> sends = graph.Nodes.Select(node => node.Step).OfType<Send>().Select(send => send.Channel).Distinct()
            .Select(channel => (Channel: channel, Count: FewestSends(graph, channel)))
            .Where(sent => sent.Count > 0)
            .ToDictionary(sent => sent.Channel, sent => sent.Count);
        return new Link(rule, needs, sends);
    }

    /// <summary>Up to two, over all paths. One that throws is a way out like any other.</summary>
    private static int FewestSends(RuleGraph graph, int channel)
    {
        Uses[] arrivals = graph.Arrivals((step, count) => step is Send send && send.Channel == channel ? RuleGraph.OneMore(count) : count);
        Uses endings = graph.Nodes.Where(node => node.Next is null).Aggregate(Uses.Unreached, (all, node) => all | arrivals[node.Index]);
        return endings == Uses.Unreached || endings.HasFlag(Uses.Never) ? 0 : endings.HasFlag(Uses.Once) ? 1 : 2;
    }

    /// <summary>A rule, with the number of messages that it takes from each channel and is sure to send to each.</summary>
    private sealed class Link(BoundRule rule, Dictionary<int, int> needs, Dictionary<int, int> sends)
    {
        public BoundRule Rule => rule;

        public Dictionary<int, int> Needs => needs;

        public Dictionary<int, int> Sends => sends;
    }
}
