namespace JoinGen.Coordination.Search;

/// <summary>Writes a search as a Graphviz graph, with the states numbered in the order in which they were found.</summary>
internal sealed class GraphWriter<TState>(TextWriter output, IStateSpace<TState> space)
{
    private readonly Dictionary<int, int> numbers = [];
    private int lastParent = -1;
    private int step;

    public void Add(Successors block, int index, StateSet states)
    {
        Successors.Entry item = block[index];
        if (numbers.Count == 0)
        {
            output.WriteLine("digraph states {");
            output.WriteLine("  node [shape=box];");
        }

        if (numbers.TryAdd(item.State, numbers.Count))
        {
            output.WriteLine($"  s{numbers[item.State]} [label={Quote(space.Inspect(block.BytesOf(index)).Text)}];");
        }

        step = item.Parent == lastParent ? step + 1 : 0;
        lastParent = item.Parent;
        if (item.Parent >= 0)
        {
            output.WriteLine($"  s{numbers[item.Parent]} -> s{numbers[item.State]} "
                + $"[label={Quote(space.DescribeStep(states.BytesOf(item.Parent), step))}];");
        }
    }

    public void MarkFinal(int state, OutcomeStatus status) =>
        output.WriteLine($"  s{numbers[state]} [peripheries=2, color={(status == OutcomeStatus.Success ? "darkgreen" : "red")}];");

    public void End() => output.WriteLine("}");

    // Graphviz reads entities and backslash codes in a label.
    private static string Quote(string label)
    {
        string escaped = label
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal)
            .Replace("&", "&amp;", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }
}
