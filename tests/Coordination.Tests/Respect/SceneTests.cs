using JoinGen.Coordination.Respect;

namespace JoinGen.Coordination.Tests;

public class SceneTests
{
    [Theory]
    [InlineData("out(a), out(b), in(a)", "Success b")]
    [InlineData("out(p(1)), rd(p(X)), Y is X + 1, out(p(Y))", "Success p(1) p(2)")]
    [InlineData("out(p(1)), out(p(2)), in(p(_))", "Success p(1)", "Success p(2)")]
    [InlineData("in(a)", "Failure ")]
    [InlineData("no(a), out(a), no(a)", "Failure a")]
    [InlineData("(inp(a) -> out(yes) ; out(none))", "Success none")]
    [InlineData("out(a), rdp(a), nop(b), inp(a), out(done)", "Success done")]
    [InlineData("out_all([p(1), p(1), q]), in_all(p(_), L), out(L)", "Success [p(1),p(1)] q")]
    [InlineData("out(p(1)), rd_all(p(_), L), no_all(q, M), out(L-M)", "Success [p(1)]-[] p(1)")]
    [InlineData("out(a), get(L), set([was(L)])", "Success was([a])")]
    [InlineData("out_s(out(a), response, out(b)), out(a), in_s(out(a), _, _), out(a)", "Success a a b")]
    [InlineData("set_s([reaction(out(a), request, out(b))]), get_s(L), length(L, N), out(N), out(a)", "Success 1 a b")]
    public void An_agent_can_do_each_primitive(string goals, params string[] expected) => Assert.Equal(expected, Outcomes($":- agent(x, ({goals}))."));

    [Theory]
    [InlineData("(in(t), out(u), in(missing))", "go t")]
    [InlineData("(in(t), other ? out(u), fail)", "go t")]
    [InlineData("((in(t), fail) ; out(u))", "go t u")]
    [InlineData("(\\+ rd(u), no(u), out(u))", "go t u")]
    [InlineData("(member(X, [1,2,3]), X > 2, out(X))", "3 go t")]
    [InlineData("(event_source(S), event_target(T), event_predicate(P), start_tuple(U), out(e(S,T,P,U)))", "e(x,default,out,go) go t")]
    public void A_reaction_is_a_transaction(string goals, string tuples) =>
        Assert.Equal([$"Success {tuples}"], Outcomes($":- tuple(t). reaction(out(go), response, {goals}). :- agent(x, out(go))."));

    [Theory]
    [InlineData("operation", "from(x)")]
    [InlineData("link_in", "from(far)")]
    [InlineData("internal", "from(near)")]
    [InlineData("link_out", "from(near)")]
    [InlineData("(exo, intra)", "from(far) from(x)")]
    [InlineData("from_tc", "from(far) from(near) from(near)")]
    [InlineData("to_agent", "")]
    public void A_guard_tells_where_an_event_is_from(string guard, string seen)
    {
        var scene = RespectScene.Parse($"""
            :- centre(near).
            reaction(out(p(_)), (request, {guard}), (event_source(S), out(from(S)))).
            reaction(out(p(agent)), request, (out(p(self)), far ? out(p(away)))).
            :- centre(far).
            reaction(out(p(away)), response, near ? out(p(back))).
            :- agent(x, near ? out(p(agent))).
            """);
        Assert.Equal(seen, string.Join(' ', scene.Explore().Outcomes.Single().State["near"].Where(tuple => tuple.Name == "from")));
    }

    [Fact]
    public void Reactions_to_one_event_run_in_any_order() => Assert.Equal(
        ["Success go won(1)", "Success go won(2)"],
        Outcomes(":- tuple(t). reaction(out(go), request, (in(t), out(won(1)))). reaction(out(go), request, (in(t), out(won(2)))). :- agent(x, out(go))."));

    [Fact]
    public void A_timer_races_with_an_agent() => Assert.Equal(
        ["Success expired", "Success taken"],
        Outcomes(":- tuple(offer). reaction(time(50), true, (in(offer), out(expired))). :- agent(x, (inp(offer), out(taken)))."));

    [Fact]
    public void A_runaway_reaction_is_undone()
    {
        var result = RespectScene.Parse("spin :- spin. :- tuple(t). reaction(out(go), request, (in(t), spin)). :- agent(x, out(go)).").Explore();
        Assert.Equal("Success go t", Show(result.Outcomes.Single()));
        Assert.Contains("was undone", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Each_run_is_among_the_outcomes_of_the_search()
    {
        var random = new Random(1);
        string Any(params string[] choices) => choices[random.Next(choices.Length)];
        string Operation(params string[] tuples) => $"{Any("", "", "left ? ", "right ? ")}{Any("out", "out", "in", "rd", "no", "inp")}({Any(tuples)})";
        string Reaction() => $"reaction({Any("out", "in")}({Any("a", "b")}), ({Any("request", "response")}, from_agent), ({Operation("a", "c")}, {Operation("b", "c")})).";
        for (int i = 0; i < 150; i++)
        {
            var scene = RespectScene.Parse($"""
                :- centre(left). :- tuple(a). {Reaction()} {Reaction()} :- agent(x, ({Operation("a", "b")}, {Operation("a", "b")})).
                :- centre(right). :- tuple(b). {Reaction()} :- agent(y, ({Operation("a", "b")}, {Operation("b", "c")})).
                """);
            var result = scene.Explore();
            Assert.True(result.IsComplete);
            Assert.All(Enumerable.Range(0, 5), seed => Assert.Contains(Show(scene.Run(seed), "|"), result.Outcomes.Select(outcome => Show(outcome, "|"))));
        }
    }

    private static IEnumerable<string> Outcomes(string script) => RespectScene.Parse(script).Explore().Outcomes.Select(outcome => Show(outcome));

    private static string Show(Outcome<IReadOnlyDictionary<Term, IReadOnlyList<Term>>> outcome, string betweenCentres = "") =>
        $"{outcome.Status} {string.Join(betweenCentres, outcome.State.Values.Select(tuples => string.Join(' ', tuples)))}";
}
