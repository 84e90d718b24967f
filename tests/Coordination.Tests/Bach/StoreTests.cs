using JoinGen.Coordination.Bach;

namespace JoinGen.Coordination.Tests;

public class StoreTests
{
    private readonly BachStore store = new();

    private string Tokens => BachSpace.Show(store.Snapshot());

    [Fact]
    public async Task Ask_leaves_a_token_and_get_takes_it_and_wakes_nask()
    {
        ValueTask asked = store.AskAsync("a");
        store.Tell("a");
        await asked.Soon();
        ValueTask gone = store.NaskAsync("a");
        Assert.False(gone.IsCompleted);
        await store.GetAsync("a").Soon();
        await gone.Soon();
        Assert.Equal("{ }", Tokens);
    }

    [Fact]
    public async Task A_choice_commits_to_the_branch_that_can_step()
    {
        Task agent = store.RunAsync(BachAgent.Parse("get(tea);tell(pot) + get(coffee);tell(cup)"));
        store.Tell("coffee");
        await agent.Soon();
        store.Tell("tea");
        Assert.Equal("{ cup(1) tea(1) }", Tokens);
    }

    [Fact]
    public async Task A_cancelled_agent_takes_nothing_more()
    {
        using var source = new CancellationTokenSource();
        Task agent = store.RunAsync(BachAgent.Parse("get(a) + get(b)"), source.Token);
        await source.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(agent.Soon);
        store.Tell("a");
        Assert.Equal("{ a(1) }", Tokens);
    }

    [Fact]
    public async Task Many_agents_share_one_token()
    {
        var agent = BachAgent.Parse("get(key);nask(inside);tell(inside);tell(visit);get(inside);tell(key)");
        store.Tell("key");
        await Task.WhenAll(Enumerable.Range(0, 300).Select(_ => Task.Run(() => store.RunAsync(agent)))).Soon();
        Assert.Equal("{ key(1) visit(300) }", Tokens);
    }

    [Fact]
    public void A_token_with_a_variable_is_refused() => Assert.Contains("no variables", Assert.Throws<ArgumentException>(() => store.Tell(Term.Parse("f(X)"))).Message);
}
