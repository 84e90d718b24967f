using JoinGen.Coordination.Respect;

namespace JoinGen.Coordination.Tests;

public class EnvironmentTests
{
    private const string Boiler = """
        reaction(in(level(_)), (request, from_agent), tank ? getEnv(level, _)).
        reaction(getEnv(level, V), (from_env, completion, success), (event_source(S), out(level(V-S)))).
        reaction(getEnv(level, _), (from_env, failure), out(level(unknown))).
        reaction(out(fill(V)), (response, from_agent), (in(fill(V)), tank ? setEnv(level, V))).
        reaction(setEnv(level, V), to_env, out(asked(V))).
        reaction(setEnv(level, V), (from_env, completion), out(filled(V))).
        reaction(setEnv(_, _), from_agent, out(wrong)).

        """;

    private static readonly Term AnyLevel = Term.Parse("level(V)");

    [Theory]
    [InlineData(":- agent(a, (in(level(V)), out(saw(V)))). :- centre(tank). :- tuple(env(level, 3)).", "saw(3-tank)")]
    [InlineData(":- agent(a, (in(level(V)), out(saw(V)))).", "saw(unknown)")]
    [InlineData(":- agent(a, (out(fill(9)), in(filled(9)), in(level(V)), out(saw(V)))).", "asked(9) saw(9-tank)")]
    [InlineData(":- agent(probe, getEnv(level, 5)).", "level(5-probe)")]
    [InlineData("getEnv(_, mine). :- agent(a, (getEnv(k, V), out(saw(V)))).", "saw(mine)")]
    public void In_a_script_a_centre_or_an_agent_plays_the_resource(string scene, string tuples) =>
        Assert.Equal(tuples, string.Join(' ', Assert.Single(RespectScene.Parse(Boiler + scene).Explore().Outcomes).State["default"]));

    [Fact]
    public async Task Code_serves_requests_in_order_and_raises_events()
    {
        await using var centre = new TupleCentre(new() { Specification = Boiler });
        Term level = 0;
        centre.AddResource("tank", _ => ValueTask.FromResult(level), async (_, value) =>
        {
            await Task.Yield();
            level = value;
        });

        await centre.OutAsync(Term.Parse("fill(7)"));
        Assert.Equal("level(7-tank)", (await centre.InAsync(AnyLevel).Soon()).ToString());

        await centre.RaiseAsync("float", "level", 8);
        Assert.Equal("level(8-float)", (await centre.RdAsync(AnyLevel).Soon()).ToString());
    }

    [Fact]
    public async Task A_resource_that_throws_fails_the_request_and_is_reported()
    {
        string warning = null;
        await using var centre = new TupleCentre(new() { Specification = Boiler, OnWarning = text => warning = text });
        centre.AddResource("tank", _ => throw new IOException("No signal."));

        Assert.Equal("level(unknown)", (await centre.InAsync(AnyLevel).Soon()).ToString());
        Assert.Contains("No signal.", warning);
    }

    [Fact]
    public async Task A_uniform_operation_that_waits_is_served_when_its_tuple_comes()
    {
        await using var centre = new TupleCentre();
        Task<Term> taking = centre.PerformAsync(Term.Parse("uin(job(N))")).Soon();
        await centre.OutAsync(Term.Parse("job(1)"));
        Assert.Equal("uin(job(1))", (await taking).ToString());
    }
}
