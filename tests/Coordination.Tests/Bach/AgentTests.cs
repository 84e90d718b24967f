using JoinGen.Coordination.Bach;
using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Tests;

public class AgentTests
{
    private static readonly string[] Primitives = ["tell", "tell", "ask", "get", "nask"], Compositions = [";", "||", "+"];

    [Theory]
    [InlineData("tell(a);tell(a);get(a)", "Success { a(1) }")]
    [InlineData("tell(a);ask(a);nask(b)", "Success { a(1) }")]
    [InlineData("tell(a);nask(a)", "Failure { a(1) }")]
    [InlineData("tell(a);tell(b) + tell(c)", "Success { a(1) b(1) }", "Success { c(1) }")]
    [InlineData("tell(a) || tell(b) + tell(c)", "Success { a(1) b(1) }", "Success { c(1) }")]
    [InlineData("get(a);tell(b) || tell(a)", "Success { b(1) }")]
    [InlineData("tell(a);get(b) + tell(c)", "Success { c(1) }", "Failure { a(1) }")]
    [InlineData("tell(cup-of(tea, 2))", "Success { cup-of(tea,2)(1) }")]
    public void The_outcomes_follow_the_rules(string agent, params string[] expected) => Assert.Equal(expected, BachAgent.Parse(agent).Explore().Outcomes.Select(Show));

    [Fact]
    public void The_search_agrees_with_the_rules_applied_to_trees_and_each_run_is_among_its_outcomes()
    {
        var random = new Random(1);
        for (int i = 0; i < 1000; i++)
        {
            Tree tree = Draw(random, random.Next(1, 9));
            var agent = BachAgent.Parse(tree.ToString());
            string[] outcomes = [.. agent.Explore().Outcomes.Select(Show).Order()];
            Assert.Equal(Ends(tree, "").Distinct().Order(), outcomes);
            Assert.All(Enumerable.Range(0, 5), seed => Assert.Contains(Show(agent.Run(seed)), outcomes));
        }
    }

    [Fact]
    public void A_failure_comes_with_a_shortest_trace() =>
        Assert.Equal(["tell(c)"], BachAgent.Parse("(tell(a);get(a);tell(c) + tell(c)) ; get(z)").Explore().Outcomes.Single().Trace);

    [Fact]
    public void A_long_agent_needs_no_call_stack() =>
        Assert.Equal("Success { a(50000) }", Show(BachAgent.Parse(string.Join(';', Enumerable.Repeat("tell(a)", 50_000))).Run(1)));

    [Fact]
    public void Independent_threads_have_a_state_for_each_subset()
    {
        var agent = BachAgent.Parse(string.Join("||", Enumerable.Range(0, 14).Select(number => $"tell(t{number})")));
        Assert.Equal(1 << 14, agent.Explore().States);
        var cut = agent.Explore(new SearchOptions { MaxStates = 1000 });
        Assert.Equal((false, 1000), (cut.IsComplete, cut.States));
    }

    private static string Show(Outcome<IReadOnlyDictionary<Term, int>> outcome) => $"{outcome.Status} {BachSpace.Show(outcome.State)}";

    private static Tree Draw(Random random, int size) => size == 1
        ? new Tree(Primitives[random.Next(Primitives.Length)], (char)('a' + random.Next(2)))
        : random.Next(1, size) is var left ? new Tree(Compositions[random.Next(3)], default, Draw(random, left), Draw(random, size - left)) : null;

    // The store is a string with a letter for each token.
    private static IEnumerable<string> Ends(Tree agent, string store) => agent is not null && Steps(agent, store).Any()
        ? Steps(agent, store).SelectMany(step => Ends(step.Left, step.Store))
        : [$"{(agent is null ? "Success" : "Failure")} {{ {string.Concat(store.Order().CountBy(token => token).Select(entry => $"{entry.Key}({entry.Value}) "))}}}"];

    private static IEnumerable<(Tree Left, string Store)> Steps(Tree agent, string store) => (agent.Kind, store.IndexOf(agent.Token)) switch
    {
        ("tell", _) => [(null, store + agent.Token)],
        ("ask", >= 0) or ("nask", < 0) => [(null, store)],
        ("get", >= 0 and var place) => [(null, store.Remove(place, 1))],
        ("+", _) => Steps(agent.First, store).Concat(Steps(agent.Second, store)),
        (";" or "||", _) => Steps(agent.First, store).Select(step => (step.Left is null ? agent.Second : agent with { First = step.Left }, step.Store))
            .Concat(agent.Kind == ";" ? [] : Steps(agent.Second, store).Select(step => (step.Left is null ? agent.First : agent with { Second = step.Left }, step.Store))),
        _ => [],
    };

    private sealed record Tree(string Kind, char Token, Tree First = null, Tree Second = null)
    {
        public override string ToString() => First is null ? $"{Kind}({Token})" : $"({First} {Kind} {Second})";
    }
}
