using JoinGen.Coordination.Bach.Syntax;
using JoinGen.Coordination.Search;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Bach;

/// <summary>All the executions of an agent, for the search.</summary>
internal sealed class BachSpace(AgentNet net) : IStateSpace<IReadOnlyDictionary<Term, int>>
{
    /// <summary>A store as the paper prints it, such as <c>{ t(1) u(2) }</c>.</summary>
    public static string Show(IReadOnlyDictionary<Term, int> store)
    {
        IEnumerable<string> tokens = store.Select(entry => $"{TermPrinter.Print(entry.Key, BachSyntax.Dialect)}({entry.Value}) ");
        return $"{{ {string.Concat(tokens.Order(StringComparer.Ordinal))}}}";
    }

    public void WriteInitial(Successors output) => Marking.Initial(net, []).WriteTo(output);

    public void Expand(ReadOnlySpan<byte> state, Successors successors)
    {
        Marking[] scratch = (Marking[])(successors.Scratch ??= new Marking[] { new(net), new(net) });
        Marking before = scratch[0].ReadFrom(state);
        Marking after = scratch[1];
        foreach (int point in before.Points)
        {
            foreach (Move move in net.MovesAt(point))
            {
                if (before.Allows(move))
                {
                    after.CopyFrom(before);
                    after.Step(point, move);
                    after.WriteTo(successors);
                }
            }
        }
    }

    public string DescribeStep(ReadOnlySpan<byte> state, int successor)
    {
        Marking marking = new Marking(net).ReadFrom(state);
        return net.Describe(marking.Points.ToArray().SelectMany(net.MovesAt).Where(marking.Allows).ElementAt(successor));
    }

    public (OutcomeStatus, IReadOnlyDictionary<Term, int>, string) Inspect(ReadOnlySpan<byte> state)
    {
        Marking marking = new Marking(net).ReadFrom(state);
        IReadOnlyDictionary<Term, int> store = marking.Store;
        return (marking.HasEnded ? OutcomeStatus.Success : OutcomeStatus.Failure, store, Show(store));
    }
}
