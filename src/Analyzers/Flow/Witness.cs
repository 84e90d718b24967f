using JoinGen.Model.Binding;
using JoinGen.Model.Rules;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Facts = System.Collections.Immutable.ImmutableList<(JoinGen.Analyzers.Flow.Condition Condition, bool Outcome)>;

namespace JoinGen.Analyzers.Flow;

/// <summary>A path that misuses something, and whose conditions can all hold.</summary>
/// <param name="SecondUse">Null if the path ends with no use at all.</param>
/// <param name="Location">The second use, the <c>return</c> that comes too early, or else the rule's name.</param>
internal sealed record Witness(Step? SecondUse, Location Location)
{
    /// <summary>The budget: a path that hangs on more conditions than this is not followed.</summary>
    private const int MostFacts = 16;

    /// <summary>Finds paths that use something twice, and one that never uses it.</summary>
    public static IEnumerable<Witness> Find(ClassFlow flow, BoundRule rule, RuleGraph graph, Func<Step, Uses, Uses> advance)
    {
        Uses[] arrivals = graph.Arrivals(advance);
        if (!arrivals[graph.End.Index].HasFlag(Uses.Never) && !arrivals.Any(counts => counts.HasFlag(Uses.Twice)))
        {
            yield break;
        }

        Uses After(Node node, Uses count) => node.Step is { } step ? advance(step, count) : count;
        Dictionary<(Node, Uses), Uses> endings = Endings(graph, arrivals, After);
        HashSet<(Node, Uses, int)> visited = [];
        var pending = new Queue<(Node, Uses, Facts)>([(graph.Start, Uses.Never, [(Condition.On(Constrained(rule)), true)])]);
        bool foundEnd = false;
        while (pending.Count > 0)
        {
            flow.CancellationToken.ThrowIfCancellationRequested();
            (Node node, Uses before, Facts facts) = pending.Dequeue();
            if (facts.Count > MostFacts || !visited.Add((node, before, facts.Count)))
            {
                continue;
            }

            Uses count = After(node, before);
            if (count == Uses.Twice)
            {
                yield return new Witness(node.Step, (node.Step as Send)?.Location ?? ((Answer)node.Step!).Location);
                continue;
            }

            if (node == graph.End && count == Uses.Never && !foundEnd)
            {
                foundEnd = true;
                yield return new Witness(null, EarlyReturn(facts[^1]) ?? rule.Method.Locations[0]);
            }

            if (node.Step is SetFlag
                && !facts.Exists(fact => fact.Condition is { Syntax: null, Inputs: { } inputs } && inputs.Contains(flow.Bound.Symbol)))
            {
                facts = facts.Insert(0, (Condition.On([flow.Bound.Symbol]), true));
            }

            // A branch whose two ways can end alike does not matter, and so its condition need not be understood.
            if (node is { Condition: { } test, Next: { } whenTrue, Otherwise: { } whenFalse }
                && endings[(whenTrue, count)] != endings[(whenFalse, count)])
            {
                foreach ((Node next, bool outcome) in new[] { (whenTrue, true), (whenFalse, false) }.Where(way =>
                    test.Value.CanBe(way.Item2, facts)))
                {
                    pending.Enqueue((next, count, facts.Add((test.Value, outcome))));
                }

                continue;
            }

            // Nobody knows which call throws, so a handler counts only if it makes no difference.
            foreach (Node next in node.Successors.Where(next => !node.Handlers.Contains(next) || arrivals[next.Index] == count))
            {
                pending.Enqueue((next, count, facts));
            }
        }
    }

    /// <summary>For each node and count, the counts with which the rule can end from there.</summary>
    private static Dictionary<(Node, Uses), Uses> Endings(RuleGraph graph, Uses[] arrivals, Func<Node, Uses, Uses> after)
    {
        (Node Node, Uses Count)[] points = [.. graph.Nodes.SelectMany(node =>
            RuleGraph.Counts.Where(count => arrivals[node.Index].HasFlag(count)).Select(count => (node, count)))];
        ILookup<(Node, Uses), (Node, Uses)> sources = points
            .SelectMany(point => point.Node.Successors.Select(next => (From: point, To: (next, after(point.Node, point.Count)))))
            .ToLookup(edge => edge.To, edge => edge.From);
        Dictionary<(Node, Uses), Uses> endings = points.ToDictionary(point => point, _ => Uses.Unreached);
        var pending = new Stack<((Node, Uses) Point, Uses Ending)>(
            points.Where(point => point.Node == graph.End).Select(point => (point, point.Count)));
        while (pending.Count > 0)
        {
            ((Node, Uses) point, Uses ending) = pending.Pop();
            if (!endings[point].HasFlag(ending))
            {
                endings[point] |= ending;
                foreach ((Node, Uses) source in sources[point])
                {
                    pending.Push((source, ending));
                }
            }
        }

        return endings;
    }

    /// <summary>The parameters of which the pattern or the guard may already have decided a test.</summary>
    private static IEnumerable<ISymbol> Constrained(BoundRule rule)
    {
        HashSet<string> names =
        [
            .. rule.Model.Guard?.Variables.Select(variable => variable.Name) ?? [],
            .. rule.Model.Variables.Where(variable => variable.Collects).Select(variable => variable.Name),
            .. rule.Model.Atoms.SelectMany(atom => atom.Arguments)
                .Where(argument =>
                    argument.SelfAndParts().Any(part => part is not (VariablePattern or AnyPattern or AndPattern or TypePattern)))
                .SelectMany(argument => argument.SelfAndParts().OfType<VariablePattern>().Select(variable => variable.Name)),
        ];
        return rule.Method.Parameters.Where(parameter => names.Contains(parameter.Name)).Select(Operations.Definition);
    }

    /// <summary>
    /// The <c>return</c> that ends the arm of an <c>if</c> which a condition chose. The graph has no place for a bare one.
    /// </summary>
    private static Location? EarlyReturn((Condition Condition, bool Outcome) last)
    {
        SyntaxNode? syntax = last.Condition.Syntax;
        bool outcome = last.Outcome;
        while (syntax?.Parent is ExpressionSyntax parent)
        {
            outcome ^= parent.IsKind(SyntaxKind.LogicalNotExpression);
            syntax = parent;
        }

        StatementSyntax? arm = syntax?.Parent is IfStatementSyntax choice ? outcome ? choice.Statement : choice.Else?.Statement : null;
        return ((arm as BlockSyntax)?.Statements.LastOrDefault() ?? arm) is ReturnStatementSyntax exit ? exit.GetLocation() : null;
    }
}
