using JoinGen.Coordination.Bach.Syntax;
using JoinGen.Coordination.Terms;

namespace JoinGen.Coordination.Bach;

internal enum Primitive
{
    Tell,
    Ask,
    Get,
    Nask,
}

/// <summary>A first step of a thread.</summary>
/// <param name="Primitive">What it does.</param>
/// <param name="Token">The place of its token.</param>
/// <param name="Next">The points at which the thread goes on.</param>
/// <param name="Ends">The parallel composition that the thread leaves, if it ends inside one.</param>
/// <param name="Beside">The other threads of the branch that a choice commits to.</param>
internal sealed record Move(Primitive Primitive, int Token, int[] Next, Fork? Ends, Siblings? Beside);

/// <summary>All of <c>Points</c> but the one at <c>Except</c>, and those of the enclosing choices.</summary>
internal sealed record Siblings(int[] Points, int Except, Siblings? Outer);

/// <summary>A parallel composition with something after it, which starts when the last thread inside has ended.</summary>
internal sealed class Fork(Fork? outer)
{
    public Fork? Outer => outer;

    public int[] Next { get; set; } = [];
}

/// <summary>
/// An agent compiled to a net. Its places are the tokens, then the points at which a thread can stand. Threads that have the
/// same things left to do share a point, so that states which differ only in which of them is where are one.
/// </summary>
internal sealed class AgentNet
{
    private readonly Dictionary<Term, int> tokenPlaces = [];
    private readonly Dictionary<(Term Agent, Remainder? Remainder), Remainder> rests = [];
    private readonly Dictionary<(Term Agent, Remainder? Remainder), int> places = [];
    private readonly List<Point> points = [];

    public AgentNet(Term agent, IEnumerable<Term> otherTokens)
    {
        Tokens = [.. agent
            .Parts(BachSyntax.IsComposition)
            .Where(part => part.Arity == 1)
            .Select(primitive => primitive[0])
            .Concat(otherTokens)
            .Where(token => tokenPlaces.TryAdd(token, tokenPlaces.Count))];
        Start = Enter(agent, null);
    }

    public Term[] Tokens { get; }

    public int[] Start { get; }

    public int PlaceOf(Term token) => tokenPlaces[token];

    public Move[] MovesAt(int place) => points[place - Tokens.Length].Moves;

    public bool IsInside(int place, Fork fork)
    {
        Fork? around = points[place - Tokens.Length].Fork;
        while (around is not null && around != fork)
        {
            around = around.Outer;
        }

        return around is not null;
    }

    public string Describe(Move move) =>
        $"{move.Primitive.ToString().ToLowerInvariant()}({TermPrinter.Print(Tokens[move.Token], BachSyntax.Dialect)})";

    /// <summary>
    /// The points at which an agent's threads start. It recurses only as deep as the brackets, since a sequence is built from its end.
    /// </summary>
    private int[] Enter(Term agent, Remainder? rest)
    {
        if (agent.Is(";", 2))
        {
            Term[] parts = [.. agent.Operands(";")];
            for (int i = parts.Length - 1; i > 0; i--)
            {
                rest = Then(parts[i], rest);
            }

            return Enter(parts[0], rest);
        }

        if (agent.Is("||", 2))
        {
            Remainder? inside = rest?.Points is null ? rest : new Remainder(null, new Fork(rest.Fork) { Next = rest.Points });
            return [.. agent.Operands("||").SelectMany(thread => Enter(thread, inside))];
        }

        if (!MayShare(agent) || !places.TryGetValue((agent, rest), out int place))
        {
            Move[] moves = agent.Is("+", 2)
                ? [.. agent.Operands("+").SelectMany(branch => MovesInto(Enter(branch, rest)))]
                : [MoveOf(agent, rest)];
            points.Add(new Point(moves, rest?.Fork));
            places[(agent, rest)] = place = Tokens.Length + points.Count - 1;
        }

        return [place];
    }

    private Remainder Then(Term agent, Remainder? rest) =>
        MayShare(agent) && rests.TryGetValue((agent, rest), out Remainder? known)
            ? known
            : rests[(agent, rest)] = new Remainder(Enter(agent, rest), rest?.Fork);

    /// <summary>Two threads must not share a fork, or one would wait for the other's children.</summary>
    private static bool MayShare(Term agent) => !agent.Parts(BachSyntax.IsComposition).Any(part => part.Is("||", 2));

    private Move MoveOf(Term primitive, Remainder? rest) =>
        new(
            Enum.Parse<Primitive>(primitive.Name, ignoreCase: true),
            tokenPlaces[primitive[0]],
            rest?.Points ?? [],
            rest?.Points is null ? rest?.Fork : null,
            null);

    private IEnumerable<Move> MovesInto(int[] threads) =>
        threads.SelectMany((place, i) =>
            MovesAt(place).Select(move => threads.Length == 1 ? move : move with { Beside = new Siblings(threads, i, move.Beside) }));

    private sealed record Point(Move[] Moves, Fork? Fork);

    /// <summary>What a thread does next: go on at some points, or with none, end. Either way it is inside the given fork.</summary>
    private sealed class Remainder(int[]? points, Fork? fork)
    {
        public int[]? Points => points;

        public Fork? Fork => fork;
    }
}
