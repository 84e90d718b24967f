namespace JoinGen.Coordination.Bach;

/// <summary>BachT's store: a multiset of ground terms that any tasks and agents may share.</summary>
public sealed class BachStore
{
    private readonly StoreRules rules = new();

    /// <summary>Adds a token.</summary>
    /// <param name="token">A term without variables.</param>
    public void Tell(Term token) => rules.Token(Checked(token));

    /// <summary>Waits until the token is there, and leaves it.</summary>
    /// <param name="token">A term without variables.</param>
    /// <param name="cancellationToken">Stops waiting.</param>
    public ValueTask AskAsync(Term token, CancellationToken cancellationToken = default) => rules.Ask(Checked(token), cancellationToken);

    /// <summary>Waits until the token is there, and takes it. A call that is cancelled has taken nothing.</summary>
    /// <param name="token">A term without variables.</param>
    /// <param name="cancellationToken">Stops waiting.</param>
    public ValueTask GetAsync(Term token, CancellationToken cancellationToken = default) => rules.Get(Checked(token), cancellationToken);

    /// <summary>Waits until the token is not there.</summary>
    /// <param name="token">A term without variables.</param>
    /// <param name="cancellationToken">Stops waiting.</param>
    public ValueTask NaskAsync(Term token, CancellationToken cancellationToken = default) => rules.Nask(Checked(token), cancellationToken);

    /// <summary>The count of each token, at one instant.</summary>
    public IReadOnlyDictionary<Term, int> Snapshot() =>
        Joins.Of(rules)
            .Pending()
            .Where(message => message.Channel == nameof(StoreRules.Token))
            .CountBy(message => (Term)message.Arguments[0]!)
            .ToDictionary();

    /// <summary>Runs an agent to its end, waiting whenever it has no step. A choice commits on its first step.</summary>
    /// <param name="agent">The agent.</param>
    /// <param name="cancellationToken">Stops it between two steps.</param>
    public async Task RunAsync(BachAgent agent, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(agent);
        AgentNet net = agent.Net;
        for (var marking = Marking.Initial(net, []); !marking.HasEnded;)
        {
            // All the possible steps are offered, and the one call of Step lets only one of them happen.
            var turn = new Turn();
            (int Point, Move Move)[] offers =
                [.. marking.Points.ToArray().SelectMany(point => net.MovesAt(point).Select(move => (point, move)))];
            foreach ((int number, (_, Move move)) in offers.Index())
            {
                rules.Offer(turn, move.Primitive, net.Tokens[move.Token], number);
            }

            try
            {
                (int point, Move move) = offers[await rules.Step(turn, cancellationToken).ConfigureAwait(false)];
                marking.MoveThread(point, move);
            }
            finally
            {
                rules.Retract(turn);
            }
        }
    }

    private static Term Checked(Term token)
    {
        ArgumentNullException.ThrowIfNull(token);
        return token.IsGround ? token : throw new ArgumentException($"A token has no variables, and {token} has.", nameof(token));
    }
}
