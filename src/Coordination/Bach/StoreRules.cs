namespace JoinGen.Coordination.Bach;

/// <summary>Tells the offers for one step of one agent from all others.</summary>
internal sealed class Turn;

/// <summary>The concurrent side of a <see cref="BachStore"/>.</summary>
internal sealed partial class StoreRules
{
    [Join] public partial void Token(Term token);
    [Join] public partial ValueTask Ask(Term token, CancellationToken cancellationToken);
    [Join] public partial ValueTask Get(Term token, CancellationToken cancellationToken);
    [Join] public partial ValueTask Nask(Term token, CancellationToken cancellationToken);
    [Join] public partial void Offer(Turn turn, Primitive primitive, Term token, int number);
    [Join] public partial ValueTask<int> Step(Turn turn, CancellationToken cancellationToken);
    [Join] public partial void Retract(Turn turn);

    [When("Ask(token) & ?Token(token)")]
    [When("Get(token) & Token(token)")]
    [When("Nask(token) & !Token(token)")]
    [When("Retract(turn) & Offer(turn, _, _, _){0,}")]
    private static void Done()
    {
    }

    [When("Step(turn) & Offer(turn, Primitive.Ask, token, number) & ?Token(token)")]
    [When("Step(turn) & Offer(turn, Primitive.Get, token, number) & Token(token)")]
    [When("Step(turn) & Offer(turn, Primitive.Nask, token, number) & !Token(token)")]
    private static int Commit(int number) => number;

    [When("Step(turn) & Offer(turn, Primitive.Tell, token, number)", Inline = true)]
    private int CommitToTell(Term token, int number)
    {
        Token(token);
        return number;
    }
}
