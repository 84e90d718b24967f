using static JoinGen.Compiler.Tests.Reference.Pattern;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>The model against answers worked out from the best-match table.</summary>
public sealed class ModelTests
{
    private static readonly Channel A = new("A", [typeof(int)]);
    private static readonly Channel B = new("B", [typeof(int)]);
    private static readonly Channel Hit = new("Hit", [typeof(Shape)]);
    private static readonly Pattern Any = new Discard();
    private static readonly Pattern X = new Variable("x");
    private static readonly Pattern One = new Constant(1);
    private static readonly Pattern Positive = new Relational(">", 0);

    [Fact]
    public void Tests_count_in_their_own_rows()
    {
        Assert.Equal([1, 0, 0, 0], Rows3To6(typeof(string), new Constant(null)));
        Assert.Equal([1, 0, 0, 0], Rows3To6(typeof(int), new EqualTo(Member.Level)));
        Assert.Equal([0, 1, 0, 0], Rows3To6(typeof(int), new And(Positive, new Relational("<", 9))));
        Assert.Equal([0, 1, 0, 0], Rows3To6(typeof(object), new Or(One, Is<Box>())));
        Assert.Equal([0, 0, 1, 0], Rows3To6(typeof(int?), Is<int>()));
        Assert.Equal([0, 0, 0, 0], Rows3To6(typeof(Shape), Is<Shape>()));
        Assert.Equal([0, 0, 0, 1], Rows3To6(typeof(Shape), new Not(new Constant(null))));
        Assert.Equal([0, 0, 0, 1], Rows3To6(typeof(Shape), new Recursive(null, [])));
        Assert.Equal([1, 0, 0, 0], Rows3To6(typeof(Key), new Recursive(null, [new("X", One)])));
        Assert.Equal([0, 3, 0, 1], Rows3To6(typeof(int[]), new List([Positive, X, X], [Positive])));
    }

    [Fact]
    public void A_variable_counts_once_for_each_further_atom() =>
        Assert.Equal([0, 3, 2, 0, 0, 0, 0], new Rank(new Rule("R", new(A, X), new(A, X), new(B, X))).Rows);

    [Fact]
    public void Earlier_rows_outweigh_later_ones()
    {
        Rule[] worstFirst =
        [
            new("Plain", new(A, Any), new(B, Any)),
            new("Relational", new(A, Positive), new(B, Positive)),
            new("Constant", new(A, One), new(B, Any)),
            new("Equality", new(A, X), new(B, X)),
            new("Atoms", new(A, Any), new(B, Any), new(Hit, Any)),
            new("Priority", new Atom(A, Any)) { Priority = 1 },
        ];

        Assert.Equal("Priority 0, Atoms 0 1 2, Equality 0 1, Constant 0 1, Relational 0 1, Plain 0 1", Matches(worstFirst, (A, 1), (B, 1), (Hit, null)));
    }

    [Fact]
    public void Classes_are_nearer_than_interfaces_and_those_than_the_ones_they_extend()
    {
        Rule[] rules = [On<IRolls>(), On<IStacks>(), On<ISpins>(), On<Round>(), On<Circle>(), On<Box>()];

        Assert.Equal("Circle 0, Round 0, IStacks 0, ISpins 0, IRolls 0", Matches(rules, (Hit, new Wheel(0))));
        Assert.Equal("Box 0, IRolls 0, IStacks 0", Matches(rules, (Hit, new Barrel(0))));
    }

    [Fact]
    public void A_narrower_parameter_takes_the_nearest_message_before_the_oldest()
    {
        var rule = new Rule("R", new Atom(Hit, X)) { Parameters = [new("x", typeof(Round), AcceptsNull: false)] };

        Assert.Equal("R 2, R 3, R 0", Matches([rule], (Hit, new Wheel(0)), (Hit, new Box(0)), (Hit, new Round(0)), (Hit, new Round(1)), (Hit, null)));
    }

    [Fact]
    public void Older_messages_win_then_the_first_rule_then_earlier_atoms()
    {
        Rule[] rules = [new("AA", new(A, Any), new(A, Any)), new("AB", new(A, Any), new(B, Any)), new("BA", new(B, Any), new(A, Any))];

        Assert.Equal("AB 1 0, BA 0 1, AB 2 0, BA 0 2, AA 1 2, AA 2 1", Matches(rules, (B, 0), (A, 0), (A, 0)));
    }

    [Fact]
    public void A_caller_is_refused_withdrawn_or_answered()
    {
        var count = new Channel("Count", [typeof(int)], ChannelKind.State);
        var next = new Channel("Next", [typeof(int)], ChannelKind.AwaitsValue, IsCancellable: true);
        var x = new Expression.Variable("x");
        var rule = new Rule("Step", new(count, X), new(next, Positive) { Answer = x })
        {
            Parameters = [new("x", typeof(int))],
            Sends = [new(count, new Expression.Binary(x, "+", new Expression.Literal(1)))],
        };
        Step[] script = [new Step.Call(0, next, [0]), new Step.Call(1, next, [1]), new Step.Call(2, next, [2]), new Step.Cancel(1), new Step.Call(3, count, [7])];

        Assert.Equal(
            """
            #0 Next(0)
                #0 ended: UnmatchedCallException
                pending []
            #1 Next(1)
                pending [Next(1)]
            #2 Next(2)
                pending [Next(1), Next(2)]
            cancel #1
                #1 ended: cancelled
                pending [Next(2)]
            #3 Count(7)
                ran Step(7)
                #2 ended: 7
                pending [Count(8)]
            """,
            Transcript.Of(new ModelObject(new JoinClass("Counter", [count, next], [rule]), new Coverage()), script));
    }

    private static Recursive Is<T>() => new(typeof(T), []);

    private static Rule On<T>() => new(typeof(T).Name, new Atom(Hit, Is<T>()));

    private static int[] Rows3To6(Type declared, Pattern pattern) => new Rank(new Rule("R", new Atom(new Channel("C", [declared]), pattern))).Rows[3..];

    /// <summary>Every match, best first, as its rule and the positions of its messages.</summary>
    private static string Matches(Rule[] rules, params (Channel Channel, object? Argument)[] pending) => string.Join(
        ", ",
        new BestMatch(rules).Among([.. pending.Select((message, i) => new Message(message.Channel, [message.Argument], i))])
            .Select(match => $"{match.Rule.Name} {string.Join(" ", match.Messages.Select(message => message.Arrival))}"));
}
