using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Respect.Machine;
using JoinGen.Coordination.Respect.Scenes;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.Search;

namespace JoinGen.Coordination.Respect;

/// <summary>
/// A ReSpecT script: tuple centres with their reactions and tuples, and agents. A state is shown as each centre's tuples, sorted as text.
/// </summary>
public sealed class RespectScene
{
    /// <summary>How many steps a run may take.</summary>
    internal const int MaxSteps = 100_000;

    private readonly Scene scene;

    internal RespectScene(Script script) => scene = SceneReader.Read(script, ScriptFiles.TryLoad);

    internal IReadOnlyList<string> Warnings => scene.Warnings;

    /// <summary>Reads a scene from text. The files that it includes are looked for from the current folder.</summary>
    /// <param name="text">The script.</param>
    /// <exception cref="ScriptException">The script has a mistake.</exception>
    public static RespectScene Parse(string text) => new(new Script("scene", text));

    /// <summary>Reads a scene from a file.</summary>
    /// <param name="path">Its path.</param>
    /// <exception cref="ScriptException">The file cannot be read, or has a mistake.</exception>
    public static RespectScene Load(string path) => new(ScriptFiles.Load(path));

    /// <summary>Runs one execution, of at most 100,000 steps. Time passes only when nothing else can happen.</summary>
    /// <param name="seed">Decides each choice. The same seed gives the same run.</param>
    public Outcome<IReadOnlyDictionary<Term, IReadOnlyList<Term>>> Run(int seed) => Run(seed, out _);

    /// <summary>Finds every way in which the scene can end. Time may pass at any step.</summary>
    /// <param name="options">The limit, or null for the default.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public SearchResult<IReadOnlyDictionary<Term, IReadOnlyList<Term>>> Explore(
        SearchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        new StateSearch<IReadOnlyDictionary<Term, IReadOnlyList<Term>>>(
            new RespectSpace(new SceneContext(scene)),
            options ?? new SearchOptions(),
            cancellationToken).Run();

    internal Outcome<IReadOnlyDictionary<Term, IReadOnlyList<Term>>> Run(int seed, out IReadOnlyList<string> warnings)
    {
        var context = new SceneContext(scene);
        var state = new SceneState(context);
        var chooser = new RandomChooser(seed);
        List<Func<string>> steps = [];
        while (steps.Count < MaxSteps && state.Step(chooser, isTimeSlow: true) is { } step)
        {
            steps.Add(step);
        }

        warnings = context.Warnings;
        return new(
            steps.Count < MaxSteps && !context.HasHitLimit ? state.Status : OutcomeStatus.Incomplete,
            state.Tuples,
            () => steps.ConvertAll(step => step()));
    }
}
