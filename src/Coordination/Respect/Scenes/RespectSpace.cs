using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Search;

namespace JoinGen.Coordination.Respect.Scenes;

/// <summary>All the executions of a scene, for the search. A state is a number for each centre and each agent, and the time.</summary>
internal sealed class RespectSpace(SceneContext context) : IStateSpace<IReadOnlyDictionary<Term, IReadOnlyList<Term>>>
{
    /// <summary>How many tuples, reactions and operations the steps of a search may copy in all.</summary>
    private const long MostWork = 30_000_000;

    public StateParts Parts { get; } = new(MostWork);

    public int MostSteps => RespectScene.MaxSteps;

    public bool HasCutStepShort => context.HasHitLimit;

    public IReadOnlyList<string> Warnings => context.Warnings;

    // The initial state makes it, before any other thread starts.
    private CentreMemo Memo => field ??= new CentreMemo(context, Parts);

    public static string Show(IReadOnlyDictionary<Term, IReadOnlyList<Term>> centres) =>
        string.Join(" ", centres.Select(centre => $"{centre.Key}: [{string.Join(",", centre.Value)}]"));

    public void WriteInitial(Successors output) => Write(new SceneState(context), output);

    public void Expand(ReadOnlySpan<byte> state, Successors successors)
    {
        uint[] parts = Read(state);
        var chooser = new EveryChooser();
        do
        {
            SceneState scene = StateOf(parts);
            if (scene.Step(chooser, isTimeSlow: false) is not null)
            {
                Write(scene, successors);
            }
        }
        while (chooser.MoveNext() && !(Parts.Budget.IsSpent && successors.Count > 1000));
    }

    public string DescribeStep(ReadOnlySpan<byte> state, int successor)
    {
        uint[] parts = Read(state);
        var chooser = new EveryChooser();
        for (; successor > 0; successor--)
        {
            StateOf(parts).Step(chooser, isTimeSlow: false);
            chooser.MoveNext();
        }

        return StateOf(parts).Step(chooser, isTimeSlow: false)!();
    }

    public (OutcomeStatus, IReadOnlyDictionary<Term, IReadOnlyList<Term>>, string) Inspect(ReadOnlySpan<byte> state)
    {
        SceneState scene = StateOf(Read(state));
        IReadOnlyDictionary<Term, IReadOnlyList<Term>> tuples = scene.Tuples;
        return (scene.Status, tuples, Show(tuples));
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

    private SceneState StateOf(uint[] parts)
    {
        int centres = context.Scene.Centres.Count;
        return new SceneState(
            context,
            Memo,
            Array.ConvertAll(parts[..centres], part => (FrozenCentre)Parts[part]),
            Array.ConvertAll(parts[centres..^1], part => (Term)Parts[part]),
            ((Term)Parts[parts[^1]]).NumberValue);
    }

    private void Write(SceneState scene, Successors output)
    {
        foreach (FrozenCentre centre in scene.Freeze(Memo))
        {
            output.Write(centre.Number);
        }

        foreach (Term part in scene.Agents.Append(scene.Now))
        {
            Parts.Budget.Weigh(part);
            output.Write(Parts.NumberOf(part));
        }

        output.EndState();
    }
}
