using JoinGen.Coordination.Reading;
using JoinGen.Coordination.ToolBus;
using JoinGen.Coordination.ToolBus.Live;

namespace JoinGen.Coordination.Tests;

public class ScriptTests
{
    [Theory]
    [InlineData("create Q(1) . create(Q, 2) define Q(N) = snd-do(t, N)", "", "do(t,1) do(t,2)")]
    [InlineData("(rec-event(t, a) + rec-event(t, b)) . snd-do(t, c)", "event(t,a)", "do(t,c)")]
    [InlineData("(rec-event(t, X) . snd-do(t, X)) * delta", "event(t,1) event(t,2)", "do(t,1) do(t,2)")]
    [InlineData("Q(1) define Q(N) = rec-event(t, N, X) . snd-do(t, X)", "event(t,2,no) event(t,1,yes)", "do(t,yes)")]
    [InlineData("rec-event(t, X) . Q(X) . snd-do(t, X) define Q(N) = rec-event(t, N, X) . snd-do(t, X)", "event(t,1) event(t,2,no) event(t,1,own)", "do(t,own) do(t,1)")]
    [InlineData("rec-event(t, X, X) . snd-do(t, X)", "event(t,1,2) event(t,3,3)", "do(t,3)")]
    [InlineData("rec-event(t, X) . (rec-event(t, X, a) + rec-value(t, ok)) . snd-do(t, X)", "event(t,1) event(t,2,b) value(t,ok)", "do(t,1)")]
    [InlineData("subscribe(n) . snd-note(n, 1) . rec-note(n, X) . snd-do(t, X)", "", "do(t,1)")]
    [InlineData("subscribe(n) . snd-note(n(1)) . rec-note(n(X)) . snd-do(t, X)", "", "do(t,1)")]
    [InlineData("subscribe(n) . snd-note(n, 1) . no-note(n, 2) . (no-note(n, _) + rec-note(n, X) . snd-do(t, X))", "", "do(t,1)")]
    [InlineData("unsubscribe(n) . subscribe(n) . subscribe(n) . unsubscribe(n) . snd-note(n) . rec-note(n) . unsubscribe(n) . snd-note(n) . no-note(n) . snd-do(t, end)", "", "do(t,end)")]
    [InlineData("create Q . (snd-do(t, other) + snd-note(n) . snd-do(t, note) + snd-msg(m) . snd-do(t, message)) define Q = rec-msg(m)", "", "do(t,message)")]
    [InlineData("snd-do(t, other) + snd-note(n) . snd-do(t, note)", "", "do(t,note)")]
    [InlineData("snd-msg(m) . snd-do(t, self) + rec-msg(m) . snd-do(t, self) + rec-event(t)", "", "")]
    [InlineData("rec-value(t, go) . (rec-event(t, a) . snd-do(t, a) + rec-event(t, b) . snd-do(t, b)) * delta", "event(t,b) event(t,a) event(t,b) value(t,go)", "do(t,b) do(t,a) do(t,b)")]
    [InlineData("rec-event(t, a) * rec-event(t, b) . snd-eval(t, \"x\\ny\") + rec-event(t, c)", "event(t,a) event(t,c) event(t,b)", "eval(t,\"x\\ny\")")]
    public void A_script_gives_its_trace(string body, string inputs, string outputs) =>
        Assert.Equal(outputs, string.Join(' ', Parse(body).Replay(Inputs(inputs)).Trace.Where(line => !inputs.Contains(line))));

    [Fact]
    public void Endless_messages_starve_nobody()
    {
        var script = BusScript.Parse("""
            define SEND(N) = snd-msg(m, N) * delta
            define TAKE(K) = (rec-msg(m, N) . snd-do(t, K, N)) * delta
            define OTHER = (rec-msg(m, _) . snd-do(t, other)) * delta
            define PING = snd-msg(p) * delta
            define PONG = rec-msg(p) * delta
            define LATE = snd-note(n) . snd-do(t, late)
            toolbus(PING, PONG, SEND(1), SEND(2), TAKE(a), TAKE(b), OTHER, LATE)
            """);
        var outcome = script.Replay([]);
        Assert.Equal(OutcomeStatus.Incomplete, outcome.Status);
        Assert.All(["t,a,", "t,b,", ",1)", ",2)", "other", "late"], part => Assert.Contains(outcome.Trace, line => line.Contains(part)));
    }

    [Fact]
    public void A_finished_process_is_freed() =>
        Assert.Equal(["P waits at rec-event(t)"], Parse("(rec-event(t) . create Q) * delta define Q = subscribe(n) . delta").Replay(Inputs("event(t) event(t)")).State);

    [Fact]
    public void Sending_an_unbound_variable_is_an_error() =>
        Assert.StartsWith("script(1,27): error JG3005: P uses V, which", Assert.Throws<ScriptException>(() => Parse("snd-do(t, a) . snd-do(t, V)").Replay([])).Message);

    [Fact]
    public void Inputs_that_nobody_takes_have_a_limit() =>
        Assert.Equal(OutcomeStatus.Incomplete, Parse("rec-event(t, a)").Replay(Enumerable.Repeat(Term.Parse("event(t,b)"), 10_001)).Status);

    [Theory]
    [InlineData("Q", "JG3004", "There is no process Q")]
    [InlineData("Q(1) define Q = delta", "JG3004", "Q takes 0 arguments, not 1")]
    [InlineData("delta define P = delta", "JG3004", "P is defined twice")]
    [InlineData("delta define Q = snd-msg(a) . R define R = Q", "JG3004", "Q contains itself")]
    [InlineData("delta tool t { command = \"run 'x\" }", "JG3004", "A quote in this command is not closed")]
    [InlineData("send(a)", "JG3001", "Expected an atom")]
    public void A_mistake_is_named(string body, string id, string reason)
    {
        ScriptException error = Assert.Throws<ScriptException>(() => Parse(body));
        Assert.Equal(id, error.Id);
        Assert.StartsWith(reason, error.Reason);
    }

    [Theory]
    [InlineData("D0(a)", "define D{0}(X) = D{1}(X) . D{1}(X)", 60)]
    [InlineData("D0(a)", "define D{0}(X) = D{1}(f(X, X))", 60)]
    [InlineData("D0(a)", "define D{0}(X) = D{1}(X)", 20_000)]
    public void A_script_that_grows_too_large_is_refused(string body, string definition, int count)
    {
        string definitions = string.Join('\n', Enumerable.Range(0, count).Select(i => definition.Replace("{0}", $"{i}").Replace("{1}", $"{i + 1}")));
        Assert.Equal("JG3002", Assert.Throws<ScriptException>(() => Parse($"{body} {definitions} define D{count}(X) = snd-do(t, X)")).Id);
    }

    [Theory]
    [InlineData("(rec-event(t, X) + rec-event(t)) . snd-do(t, X)", "warning JG3005: X can be used")]
    [InlineData("create Q . snd-msg(a, 1) define Q = rec-msg(b, _)", "warning JG3006")]
    [InlineData("subscribe(a) . rec-note(b)", "warning JG3007")]
    [InlineData("create Q(a) . subscribe(n) . rec-note(n(X)) . snd-msg(a, X) define Q(K) = rec-msg(K, _)", null)]
    public void What_the_paper_leaves_unchecked_gets_a_warning(string body, string warning) =>
        Assert.Equal(warning is null ? [] : [true], Parse(body).Warnings.Select(message => warning is not null && message.Contains(warning)));

    [Fact]
    public void The_search_finds_the_way_to_a_deadlock()
    {
        var result = Parse("create Q . rec-event(t, X) . snd-msg(X) define Q = rec-msg(good)").Explore(Inputs("event(t,good) event(t,bad)"));
        var deadlock = Assert.Single(result.Outcomes, outcome => outcome.Status == OutcomeStatus.Failure);
        Assert.Equal(["P: create Q", "P: rec-event(t,bad)"], deadlock.Trace);
        Assert.Equal(["P waits at snd-msg(bad)", "Q waits at rec-msg(good)"], deadlock.State);
    }

    [Theory]
    [InlineData("snd-msg(job)", OutcomeStatus.Success)]
    [InlineData("(rec-msg(done) . snd-msg(job)) * delta", OutcomeStatus.Failure)]
    [InlineData("rec-value(t, X) . snd-msg(job)", OutcomeStatus.Success)]
    [InlineData("snd-msg(job) . snd-msg(X)", OutcomeStatus.Failure)]
    public void A_server_at_rest_is_no_deadlock(string client, OutcomeStatus status) =>
        Assert.Equal(status, BusScript.Parse($"define P = {client} define S = rec-msg(job) * delta toolbus(P, S)").Explore().Outcomes.Single().Status);

    private static BusScript Parse(string body) => BusScript.Parse($"define P = {body} toolbus(P)");

    private static List<Term> Inputs(string text) => Wire.ReadInputs(new Script("inputs", text));
}
