using JoinGen.Analyzers.Mistakes;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace JoinGen.Analyzers.Flow;

/// <summary>JG2010: a rule writes a field while nothing keeps out itself, or another rule that uses the field.</summary>
/// <remarks>
/// A token is a message that may keep rules apart: one of a state channel, or of a plain one that callers cannot fill at will.
/// </remarks>
internal static class Races
{
    public static IEnumerable<Diagnostic> Find(ClassFlow flow) =>
        !MayHaveScheduler(flow) ? FindInParallel(flow)
        : flow.Bodies.Any(body => body.Mentions.Any(IsScheduler)) ? []
        : FindInParallel(flow).Select(Report.AsSuggestion);

    private static bool IsScheduler(ISymbol member) => member.Name == "Scheduler" && member.ContainingType.Is("JoinGen", "JoinOptions");

    private static IEnumerable<Diagnostic> FindInParallel(ClassFlow flow)
    {
        HashSet<int> plentiful = Plentiful(flow);
        foreach (IGrouping<ISymbol, Use> uses in flow.Bound.Rules
            .SelectMany(rule => UsesIn(flow, rule, plentiful))
            .GroupBy<Use, ISymbol>(use => use.Access.Field, SymbolEqualityComparer.Default))
        {
            string field = uses.Key.Name;
            Use[] rivals =
                [.. uses.Where(use => !use.IsOrdered).GroupBy(use => string.Join(",", use.Tokens)).Select(alike => alike.First())];
            foreach (Use write in uses.Where(use => use.Access is { Writes: true, IsLocked: false }))
            {
                string rule = write.Rule.Model.Name;
                if (write.Tokens is [])
                {
                    string? sent = flow.StatesHeldBy(write.Rule).Select(state => flow.Channels[state].Name).FirstOrDefault();
                    yield return Finding.Of(
                        Warnings.DataRace,
                        write.Access.Location,
                        field,
                        sent is null
                            ? $"'{rule}' writes '{field}' and can run beside itself. "
                                + "Take a state message in its pattern, or use a lock or Interlocked"
                            : $"'{rule}' writes '{field}' after it has sent '{sent}' again, when it can run beside itself. "
                                + $"Write '{field}' before sending '{sent}'");
                }
                else if (rivals.FirstOrDefault(use =>
                    !use.Tokens.Intersect(write.Tokens).Any() && (use.Tokens is [] || !write.IsOrdered)) is { } rival)
                {
                    yield return Finding.Of(
                        Warnings.DataRace,
                        write.Access.Location,
                        field,
                        $"'{rule}' writes '{field}' while '{rival.Rule.Model.Name}' can be using it. "
                        + $"Have both hold '{flow.Channels[write.Tokens[0]].Name}' where they use it, or use a lock or Interlocked",
                        rival.Access.Location);
                }
            }
        }
    }

    /// <summary>A scheduler may run one rule at a time.</summary>
    public static bool MayHaveScheduler(ClassFlow flow)
    {
        if (flow.Bound.Model.Options is not { } options)
        {
            return false;
        }

        IOperation[] writers =
            [.. flow.Bound.Symbol.GetMembers(options.Name).SelectMany(member => flow.Bodies.SelectMany(body => body.WritersOf(member)))];
        return writers is [] || !writers.All(writer =>
            ((writer as ISymbolInitializerOperation)?.Value
                ?? (writer as ISimpleAssignmentOperation)?.Value)?.WithoutConversions() is IObjectCreationOperation creation
            && !creation.Descendants().Any(part => part.Target()?.Name == "Scheduler"));
    }

    /// <summary>
    /// The channels of which callers can make any number of messages pending, and that no rule treats as a token by sending it back.
    /// </summary>
    private static HashSet<int> Plentiful(ClassFlow flow)
    {
        bool MayBe(int channel) => !flow.Channels[channel].IsState
            && (flow.Channels[channel].Replies
                || !flow.TakersOf(channel).Any(rule => rule.Model.Atoms.Count > 1 && MayReturn(rule, channel)));

        // Any object may be the one that sends an open channel's token back.
        bool MayReturn(BoundRule rule, int channel) => flow.Channels[channel].Open is not null
            || flow.SentBy(rule).Contains(channel)
            || rule.Model.Atoms.Any(atom => atom.Kind == AtomKind.Borrow && atom.Channel == channel);

        HashSet<int> plentiful = [.. Enumerable.Range(0, flow.Channels.Count).Where(channel =>
            (!flow.IsPrivate(channel) || flow.SentByMethods.Contains(channel)) && MayBe(channel))];

        // Rules on other keys run meanwhile, so a state with keys keeps nothing apart.
        plentiful.UnionWith(
            Enumerable.Range(0, flow.Channels.Count).Where(channel => flow.Channels[channel] is { IsState: true, Key: not null }));
        var pending = new Stack<int>(plentiful);
        while (pending.Count > 0)
        {
            IEnumerable<BoundRule> unlimited = flow.TakersOf(pending.Pop()).Where(rule => ClassFlow.Taken(rule).All(plentiful.Contains));
            foreach (int channel in unlimited.SelectMany(flow.SentBy).Where(channel => MayBe(channel) && plentiful.Add(channel)))
            {
                pending.Push(channel);
            }
        }

        return plentiful;
    }

    private static IEnumerable<Use> UsesIn(ClassFlow flow, BoundRule rule, HashSet<int> plentiful)
    {
        // A multimethod is a static method like any other, and its callers decide whether it runs in parallel.
        if (flow.Channels[rule.Model.Atoms[0].Channel].IsStatic
            || !flow.Reach(rule.Method.Definition()).Any(MayChange)
            || flow.GraphOf(rule) is not { } graph)
        {
            yield break;
        }

        // What a rule borrows it has to its end, whatever it sends.
        int[] borrowed = [.. ChannelsOf(rule, AtomKind.Borrow).Except(plentiful)];
        Dictionary<int, Uses[]> sends = ChannelsOf(rule, AtomKind.Take).Concat(ChannelsOf(rule, AtomKind.Claim)).Except(plentiful)
            .ToDictionary(token => token, token => graph.Arrivals(StateSends.Counter(flow, rule, token)));
        Uses[] locks = graph.Arrivals((step, count) => step is Acquire or Wait ? Uses.Once : count);
        bool isOrdered = rule.Model.Atoms.Any(atom => !plentiful.Contains(atom.Channel) && flow.SentWithoutTaking.Contains(atom.Channel));
        foreach (Node node in graph.Nodes)
        {
            if (node.Step is Access access && locks[node.Index] == Uses.Never)
            {
                yield return new Use(
                    rule,
                    access,
                    [.. sends.Keys.Where(token => (sends[token][node.Index] & (Uses.Never | Uses.Elsewhere)) != 0), .. borrowed],
                    isOrdered);
            }
        }
    }

    private static IEnumerable<int> ChannelsOf(BoundRule rule, AtomKind kind) =>
        rule.Model.Atoms.Where(atom => atom.Kind == kind).Select(atom => atom.Channel);

    private static bool MayChange(ISymbol symbol) =>
        symbol is IFieldSymbol { IsReadOnly: false, IsConst: false } or IPropertySymbol { SetMethod: not null }
            or IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } }
        || (symbol is IFieldSymbol or IPropertySymbol && MutableTypes.Contains(symbol.ValueType()));

    /// <summary>An access, with the tokens that its rule may still hold.</summary>
    /// <param name="Rule">The rule that makes it.</param>
    /// <param name="Access">The access.</param>
    /// <param name="Tokens">Their channels.</param>
    /// <param name="IsOrdered">
    /// Whether the rule needs a token that other code hands to it, as in a state machine, and so may take turns with that code.
    /// </param>
    private sealed record Use(BoundRule Rule, Access Access, int[] Tokens, bool IsOrdered);
}
