using System.Text.Json.Nodes;

namespace JoinGen.Coordination.Tests;

public sealed class ToolTests : IDisposable
{
    private const string Endless = ":- tuple(n(0)). reaction(out(n(N)), response, (in(n(N)), M is N + 1, out(n(M)))). :- agent(x, out(n(0))).";

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Run_prints_the_store_after_each_step() =>
        Assert.Equal(new Invocation(0, "{ t(1) }\n{ t(1) u(1) }\n{ u(1) }\nSuccess\n", ""), Invocation.Of("run", "-e", "tell(t);tell(u);get(t)", "--lang", "bacht"));

    [Fact]
    public void A_failed_run_gives_its_seed() =>
        Assert.Equal(new Invocation(1, "Failure\n", "To repeat this run, add --seed 7\n"), Invocation.WithInput("get(t)", "run", "-", "--lang", "bacht", "--seed", "7"));

    [Theory]
    [InlineData("transfer.bacht")]
    [InlineData("tickets.rsp")]
    public void The_seed_decides_the_run(string sample)
    {
        string[] Runs() => [.. Enumerable.Range(0, 20).Select(seed => Invocation.Of("run", Invocation.Sample(sample), "--seed", $"{seed}").Output)];
        Assert.Equal(Runs(), Runs());
        Assert.True(Runs().Distinct().Count() > 1);
    }

    [Theory]
    [InlineData("handshake.bacht", 0, """[{"status":"success","store":{"client-ready":1,"server-ready":1}}]""")]
    [InlineData("tickets.rsp", 0, """[{"status":"success","centres":{"counter":["next(3)"],"ledger":["sold(1)","sold(2)"]}}]""")]
    public void Explore_prints_one_object(string sample, int status, string outcomes)
    {
        var result = Invocation.Of("explore", Invocation.Sample(sample), "--json");
        Assert.Equal((status, outcomes), (result.Status, JsonNode.Parse(result.Output)["outcomes"].ToJsonString()));
    }

    [Fact]
    public void Explore_shows_the_way_to_a_deadlock()
    {
        var result = Invocation.Of("explore", Invocation.Sample("transfer.bacht"));
        Assert.Equal(1, result.Status);
        Assert.Contains("Failure { }\n   1. tell(savings)\n   2. tell(current)\n   3. get(savings)\n   4. get(current)\nComplete: ", result.Output);
    }

    [Theory]
    [InlineData("explore", "--max-states", "500")]
    [InlineData("run")]
    public void An_endless_script_stops_at_the_limit(params string[] command)
    {
        var result = Invocation.Of([.. command, "-e", Endless, "--lang", "respect"]);
        Assert.Equal(3, result.Status);
        Assert.StartsWith("Incomplete: ", result.Output.TrimEnd().Split('\n')[^1]);
    }

    [Theory]
    [InlineData("Required command")]
    [InlineData("Give one script", "run")]
    [InlineData("Add --lang", "run", "-e", "tell(t)")]
    [InlineData("no language 'lisp'", "check", "-", "--lang", "lisp")]
    [InlineData("error JG3003: There is no file", "check", "missing.rsp")]
    [InlineData("--max-states is from 1", "explore", "a.rsp", "--max-states", "0")]
    [InlineData("--seed", "run", "a.rsp", "--seed", "soon")]
    [InlineData("would overwrite", "explore", "-e", "tell(t)", "--lang", "bacht", "--graph", "mine.bacht")]
    [InlineData("Cannot write the graph", "explore", "-e", "tell(t)", "--lang", "bacht", "--graph", "no/such/folder.dot")]
    [InlineData("are for ToolBus", "run", "-e", "tell(t)", "--lang", "bacht", "--listen", "0")]
    [InlineData("--listen takes a port", "run", "-e", "define P = delta toolbus(P)", "--lang", "toolbus", "--listen", "anywhere")]
    [InlineData("Only bacht", "repl", "respect")]
    public void Bad_input_names_its_cause(string cause, params string[] arguments)
    {
        var result = Invocation.Of(arguments);
        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public void A_replay_prints_just_the_trace() => Assert.Equal(
        new Invocation(0, "event(climate,hour(7),30)\neval(thermostat,30)\nvalue(thermostat,open)\ndo(climate,vent(open))\nack-event(climate)\ndo(display,7,30,open)\n", ""),
        Invocation.Of("run", Invocation.Sample("greenhouse.tb"), "--replay", folder.Write("day.events", "event(climate, hour(7), 30)\r\n\r\nvalue(thermostat, open)")));

    [Fact]
    public void An_error_is_an_object_too()
    {
        JsonNode error = JsonNode.Parse(Invocation.Of("check", folder.Write("a.bacht", "tell(a);\n  stop"), "--json").Output)["error"];
        Assert.Equal(("JG3001", 2, 3), ((string)error["id"], (int)error["line"], (int)error["column"]));
    }

    [Fact]
    public void A_token_stays_text_in_a_graph()
    {
        Invocation.Of("explore", "-e", """tell('"];x[&lt;')""", "--lang", "bacht", "--graph", folder["states.dot"]);
        Assert.Contains("""  s0 -> s1 [label="tell('\"];x[&amp;lt;')"];""", File.ReadAllLines(folder["states.dot"]));
    }

    [Fact]
    public void The_store_of_the_prompt_outlasts_a_mistake_until_reset()
    {
        var result = Invocation.WithInput("tell(t)\ntell(\nask(t);tell(u)\nreset\nget(t)\n", "repl", "bacht");
        Assert.Equal((0, "{ t(1) }\nSuccess\n{ t(1) }\n{ t(1) u(1) }\nSuccess\n{ }\nFailure\n"), (result.Status, result.Output));
        Assert.StartsWith("input(1,6): error JG3001", result.Error);
    }

    [Fact]
    public void A_search_that_stops_at_a_tool_says_so_in_its_JSON() =>
        Assert.Contains("\"warnings\":[\"The search ended where a process waits for a tool.", Invocation.Of("explore", Invocation.Sample("greenhouse.tb"), "--json").Output);
}
