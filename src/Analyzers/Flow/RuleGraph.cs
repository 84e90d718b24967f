namespace JoinGen.Analyzers.Flow;

/// <summary>A point in a rule. With no successor it is the rule's end, or a throw that leaves the rule.</summary>
internal sealed class Node(int index)
{
    public int Index => index;

    public Step? Step { get; set; }

    /// <summary>If there is one, <see cref="Next"/> follows when it holds and <see cref="Otherwise"/> when it does not.</summary>
    public Lazy<Condition>? Condition { get; set; }

    public Node? Next { get; set; }

    public Node? Otherwise { get; set; }

    /// <summary>Where an exception thrown here can be caught.</summary>
    public IReadOnlyList<Node> Handlers { get; set; } = [];

    public IEnumerable<Node> Successors =>
        Next is null ? Handlers : Otherwise is null ? [Next, .. Handlers] : [Next, Otherwise, .. Handlers];
}

/// <summary>How often something has been used on a path.</summary>
[Flags]
internal enum Uses
{
    /// <summary>No path comes here.</summary>
    Unreached = 0,
    Never = 1,

    /// <summary>It was left to other code.</summary>
    Elsewhere = 2,
    Once = 4,
    Twice = 8,
}

/// <summary>The control flow of a rule, with a copy of each helper at each call and of each <c>finally</c> on each way out.</summary>
internal sealed record RuleGraph(IReadOnlyList<Node> Nodes, Node Start, Node End)
{
    public static readonly Uses[] Counts = [Uses.Never, Uses.Elsewhere, Uses.Once, Uses.Twice];

    /// <summary>For each node, the counts with which any path can arrive, whether or not its conditions can all hold.</summary>
    public Uses[] Arrivals(Func<Step, Uses, Uses> advance)
    {
        var arrivals = new Uses[Nodes.Count];
        var pending = new Stack<(Node, Uses)>([(Start, Uses.Never)]);
        while (pending.Count > 0)
        {
            (Node node, Uses count) = pending.Pop();
            if ((arrivals[node.Index] & count) == 0)
            {
                arrivals[node.Index] |= count;
                Uses after = node.Step is { } step ? advance(step, count) : count;
                foreach (Node next in node.Successors)
                {
                    pending.Push((next, after));
                }
            }
        }

        return arrivals;
    }

    public static Uses OneMore(Uses count) => count is Uses.Once or Uses.Twice ? Uses.Twice : Uses.Once;
}
