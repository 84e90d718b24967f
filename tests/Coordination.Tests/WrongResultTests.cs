using JoinGen.Coordination.Respect;
using JoinGen.Coordination.ToolBus;

namespace JoinGen.Coordination.Tests;

/// <summary>Scripts that must not end in a quiet success.</summary>
public sealed class WrongResultTests
{
    private const string Spin = "spin(0). spin(N) :- N > 0, M is N - 1, spin(M). ";

    [Theory]
    [InlineData("run", ":- agent(a, (spin(60000), out(done))).")]
    [InlineData("explore", ":- agent(a, (spin(60000), out(done))).")]
    [InlineData("run", "reaction(out(go), response, (spin(60000), out(done))). :- agent(a, out(go)).")]
    [InlineData("explore", "reaction(out(go), response, (spin(60000), out(done))). :- agent(a, out(go)).")]
    public void A_limit_of_goals_makes_the_result_incomplete(string command, string script) =>
        Assert.Equal(3, Respect(command, Spin + script).Status);

    [Theory]
    [InlineData("reaction(out(n(N)), response, (M is N + 1, out(n(M)))). :- agent(a, out(n(0))).")]
    [InlineData("reaction(out(n(N)), response, (in(n(N)), out(n(f(N, N))))). :- agent(a, out(n(0))).")]
    [InlineData("count(N) :- nop(stop), M is N + 1, count(M). :- agent(a, count(0)).")]
    [InlineData("grow(List) :- nop(stop), grow([a|List]). :- agent(a, grow([])).")]
    public void A_search_whose_states_keep_growing_ends_at_its_limit(string script) => Assert.Equal(3, Respect("explore", script).Status);

    [Theory]
    [InlineData("M is N + 1", true)]
    [InlineData("M is N - 0.5", true)]
    [InlineData("M is (N + 1) mod 300", false)]
    public void A_wide_search_stops_early_only_if_it_keeps_growing_and_has_no_limit_of_its_own(string step, bool grows)
    {
        RespectScene scene = RespectScene.Parse(string.Concat("xyz".Select(centre =>
            $":- centre({centre}). reaction(out(n(N)), response, ({step}, in(n(N)), {centre} ? out(n(M)))). :- agent({centre}, out(n(0))). ")));
        using var enough = new CancellationTokenSource();
        var options = new SearchOptions { Progress = new Canceller(enough, states: 130_000) };

        Assert.Equal(grows, Record.Exception(() => scene.Explore(options, enough.Token)) is null);
        Assert.True(!grows || scene.Explore(new SearchOptions { MaxStates = 130_000 }).States == 130_000);
    }

    [Fact]
    public void A_bus_that_keeps_creating_processes_of_several_kinds_stops_early()
    {
        string[] kinds = ["a", "b", "c", "d"];
        string choices = string.Join(" + ", kinds.Select(kind => $"rec-event(t, {kind}) . create W({kind})"));
        SearchResult<IReadOnlyList<string>> result = BusScript
            .Parse($"define W(K) = rec-msg(K) define P = ({choices}) * delta toolbus(P)")
            .Explore(kinds.Select(kind => Term.Of("event", "t", kind)));

        Assert.False(result.IsComplete);
        Assert.InRange(result.States, 1_000, 100_000);
    }

    [Fact]
    public void A_reaction_to_a_time_leaves_the_specification_when_it_has_fired() => Assert.Contains(
        "default { left([]) }",
        Respect("run", "reaction(time(5), true, out(rung)). :- agent(a, (in(rung), get_s(All), out(left(All)))).").Output);

    [Theory]
    [InlineData("out_s(time(10), true, missing(1))")]
    [InlineData("out_s(reaction(out(x), true, (out(y), missing(1))))")]
    [InlineData("set_s([reaction(out(x), true, out_s(out(y), true, missing(1)))])")]
    [InlineData("call((out(x), missing(1)))")]
    public void Goals_that_are_data_are_checked(string goal) => Assert.Contains("missing/1 is no operation", Respect("check", $":- agent(a, {goal}).").Error);

    [Theory]
    [InlineData("shop@host:20505", "shop@host:'20505'", true)]
    [InlineData("warehouse", "warehuose", true)]
    [InlineData("warehouse", "warehose", true)]
    [InlineData("table1", "table2", false)]
    [InlineData("warehouse", "log", false)]
    public void A_link_to_nearly_a_declared_centre_gets_a_warning(string declared, string linked, bool warns) =>
        Assert.Equal(warns, Respect("check", $":- centre({declared}). :- agent(a, {linked} ? out(x)).").Error.Contains("Did you mean", StringComparison.Ordinal));

    [Theory]
    [InlineData("1e-07", 1e-7)]
    [InlineData("2E+21", 2e21)]
    [InlineData("-5e3", -5000)]
    public void A_real_may_have_an_exponent_and_no_fraction(string text, double value) => Assert.Equal(Term.Real(value), Term.Parse(text));

    [Fact]
    public void A_long_chain_of_operators_has_a_value()
    {
        string sum = string.Join(" + ", Enumerable.Repeat("2 - 1", 5_000));

        Assert.Contains("v(5000)", Respect("run", $":- agent(a, (X is {sum}, out(v(X)))).").Output);
    }

    [Fact]
    public void A_trace_grows_with_its_run_and_ends_with_the_store()
    {
        string[] lines = Invocation.Of("run", "--lang", "bacht", "-e", string.Join(';', Enumerable.Range(0, 3_000).Select(i => $"tell(t{i})"))).Output.Split('\n');

        Assert.InRange(lines.Sum(line => line.Length), 3_000, 100_000);
        Assert.Equal("tell(t2999)", lines[^4]);
        Assert.Equal(3_002, lines[^3].Split(' ').Length);
    }

    [Theory]
    [InlineData("out")]
    [InlineData("rd")]
    public void A_reaction_without_guards_runs_once(string operation) => Assert.StartsWith(
        "Success default { ping pong }\nComplete",
        Respect("explore", $"reaction({operation}(ping), (out(pong), (no(ping) -> out(ping) ; true))). :- agent(a, {operation}(ping)).").Output);

    [Fact]
    public void A_uniform_read_counts_each_copy_of_a_tuple()
    {
        var scene = JoinGen.Coordination.Respect.RespectScene.Parse(
            string.Concat(Enumerable.Repeat(":- tuple(t(often)). ", 90)) + string.Concat(Enumerable.Repeat(":- tuple(t(rare)). ", 10)) + ":- agent(a, (urd(t(X)), out(X))).");

        Assert.InRange(Enumerable.Range(0, 300).Count(seed => scene.Run(seed).State["default"].Contains("rare")), 15, 50);
    }

    [Theory]
    [InlineData("down(0, R) :- | R = done. down(N, R) :- | M is N - 1, down(M, R).", "down(3, R)", "R = done")]
    [InlineData("same :- A = f(A, A), B = f(B, B), A = B.", "same", "yes")]
    public void An_akl_query_has_its_one_answer(string program, string query, string answer) => Assert.All(
        Enumerable.Range(0, 5),
        _ => Assert.Equal($"{answer}\nSuccess\n", Invocation.Of("run", "--lang", "akl", "-e", program, "--query", query, "--max-steps", "1000000").Output));

    [Fact]
    public void The_later_toolbus_is_named() =>
        Assert.Contains("later ToolBus", Invocation.Of("check", "--lang", "toolbus", "-e", "process A is snd-msg(n(7)) toolbus(A)").Error);

    private static Invocation Respect(string command, string script) => Invocation.Of(command, "--lang", "respect", "-e", script);

    private sealed class Canceller(CancellationTokenSource source, int states) : IProgress<int>
    {
        public void Report(int value)
        {
            if (value > states)
            {
                source.Cancel();
            }
        }
    }
}
