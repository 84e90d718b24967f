namespace JoinGen.Coordination.Respect;

/// <summary>All the executions of a scene, for the search. A state is a number for each centre and each agent, and the time.</summary>
internal sealed class RespectSpace(Cast cast) : IStateSpace<IReadOnlyDictionary<Term, IReadOnlyList<Term>>>
{
    /// <summary>How many tuples, reactions and operations the steps of a search may copy in all. It ends a search whose states keep growing.</summary>
    public const long MostWork = 30_000_000;

    private readonly Numbering values = new();
    private long work;

    public byte[] Initial
    {
        get
        {
            var output = new Successors();
            Write(new Stage(cast), [], output);
            return output.BytesOf(0).ToArray();
        }
    }

    public bool IsOverBudget => Volatile.Read(ref work) > MostWork;

    public IReadOnlyList<string> Warnings => cast.Warnings;

    public static string Show(IReadOnlyDictionary<Term, IReadOnlyList<Term>> centres) => string.Join(" ", centres.Select(centre => $"{centre.Key}: [{string.Join(",", centre.Value)}]"));

    public void Expand(ReadOnlySpan<byte> state, Successors successors)
    {
        uint[] parts = Read(state);
        var chooser = new EveryChooser();
        do
        {
            Stage stage = StageOf(parts);
            if (stage.Step(chooser, isTimeSlow: false) is not null)
            {
                Write(stage, parts, successors);
            }
        }
        while (chooser.MoveNext() && !(IsOverBudget && successors.Count > 1000));
    }

    public string DescribeStep(ReadOnlySpan<byte> state, int successor)
    {
        uint[] parts = Read(state);
        var chooser = new EveryChooser();
        for (; successor > 0; successor--)
        {
            StageOf(parts).Step(chooser, isTimeSlow: false);
            chooser.MoveNext();
        }

        return StageOf(parts).Step(chooser, isTimeSlow: false)!();
    }

    public (OutcomeStatus, IReadOnlyDictionary<Term, IReadOnlyList<Term>>, string) Inspect(ReadOnlySpan<byte> state)
    {
        Stage stage = StageOf(Read(state));
        IReadOnlyDictionary<Term, IReadOnlyList<Term>> tuples = stage.Tuples;
        return (stage.Status, tuples, Show(tuples));
    }

    private static uint[] Read(ReadOnlySpan<byte> state)
    {
        List<uint> parts = [];
        while (!state.IsEmpty)
        {
            parts.Add(Successors.ReadNumber(ref state));
        }

        return [.. parts];
    }

    private Stage StageOf(uint[] parts)
    {
        int centres = cast.Scene.Centres.Count;
        return new Stage(cast, Array.ConvertAll(parts[..centres], part => (FrozenCentre)values[part]), Array.ConvertAll(parts[centres..^1], part => (Term)values[part]), ((Term)values[parts[^1]]).NumberValue);
    }

    private void Write(Stage stage, uint[] before, Successors output)
    {
        foreach ((int i, CentreDeclaration declaration) in cast.Scene.Centres.Index())
        {
            if (stage.Changed(i) is { } centre)
            {
                Term content = FrozenCentre.ContentOf(centre);
                Interlocked.Add(ref work, content.Items.Sum(part => part.Arity) - content[1].Arity + 1);
                output.Write(values.NumberOf(Term.Of("at", declaration.Name, content), () => new FrozenCentre(declaration, content, centre)));
            }
            else
            {
                output.Write(before[i]);
            }
        }

        foreach (Term part in stage.Agents.Append(stage.Now))
        {
            output.Write(values.NumberOf(part, () => part));
        }

        output.EndState();
    }
}
