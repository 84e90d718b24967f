using JoinGen.Coordination.Bach.Syntax;
using JoinGen.Coordination.Files;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Search;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Bach;

/// <summary>
/// A BachT program: <c>tell</c>, <c>ask</c>, <c>get</c> and <c>nask</c> on a store of tokens, composed with <c>;</c>, which
/// binds tightest, <c>||</c> and <c>+</c>. A store is shown as the count of each token.
/// </summary>
public sealed class BachAgent
{
    /// <summary>
    /// A larger store is shown only at the end, and each step by its primitive. So a trace grows with its run, and no faster.
    /// </summary>
    private const int MostTokensShown = 32;

    private readonly Term agent;

    internal BachAgent(Script script) => agent = BachSyntax.Read(script);

    internal AgentNet Net => field ??= new AgentNet(agent, []);

    /// <summary>Reads an agent from text.</summary>
    /// <param name="text">Such as <c>tell(t) || get(t)</c>.</param>
    /// <exception cref="ScriptException">The text is no agent.</exception>
    public static BachAgent Parse(string text) => new(new Script("agent", text));

    /// <summary>Reads an agent from a file.</summary>
    /// <param name="path">Its path.</param>
    /// <exception cref="ScriptException">The file cannot be read, or is no agent.</exception>
    public static BachAgent Load(string path) => new(ScriptFiles.Load(path));

    /// <summary>Runs one execution from the empty store.</summary>
    /// <param name="seed">Decides each choice. The same seed gives the same run.</param>
    public Outcome<IReadOnlyDictionary<Term, int>> Run(int seed) => Run(seed, new Dictionary<Term, int>(), null);

    /// <summary>Finds every way in which the agent can end, from the empty store.</summary>
    /// <param name="options">The limit, or null for the default.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public SearchResult<IReadOnlyDictionary<Term, int>> Explore(
        SearchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        new StateSearch<IReadOnlyDictionary<Term, int>>(new BachSpace(Net), options ?? new SearchOptions(), cancellationToken).Run();

    /// <summary>Prints the agent without spaces.</summary>
    public override string ToString() => TermPrinter.Print(agent, BachSyntax.Dialect);

    /// <param name="seed">Decides each choice.</param>
    /// <param name="store">The store to start from.</param>
    /// <param name="afterStep">Is offered the line that tells each step.</param>
    internal Outcome<IReadOnlyDictionary<Term, int>> Run(int seed, IReadOnlyDictionary<Term, int> store, Action<Func<string>>? afterStep)
    {
        AgentNet net = store.Count == 0 ? Net : new AgentNet(agent, store.Keys);
        var marking = Marking.Initial(net, store);
        var random = new Random(seed);
        List<Move> steps = [];
        while (Pick(net, marking, random) is var (point, move))
        {
            marking.Step(point, move);
            steps.Add(move);
            afterStep?.Invoke(() => marking.KindsOfToken <= MostTokensShown ? BachSpace.Show(marking.Store) : net.Describe(move));
        }

        if (marking.KindsOfToken > MostTokensShown)
        {
            afterStep?.Invoke(() => BachSpace.Show(marking.Store));
        }

        return new(marking.HasEnded ? OutcomeStatus.Success : OutcomeStatus.Failure, marking.Store, () => steps.ConvertAll(net.Describe));
    }

    /// <summary>Starts looking at a random thread, so that a step among many threads need not list them all.</summary>
    private static (int Point, Move Move)? Pick(AgentNet net, Marking marking, Random random)
    {
        ReadOnlySpan<int> points = marking.Points;
        for (int i = 0, first = random.Next(points.Length); i < points.Length; i++)
        {
            int point = points[(first + i) % points.Length];
            if (Array.FindAll(net.MovesAt(point), marking.Allows) is { Length: > 0 } moves)
            {
                return (point, moves[random.Next(moves.Length)]);
            }
        }

        return null;
    }
}
