namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class CallerTokenTests : IDisposable
{
    private readonly ErrorLog errors = new();
    private readonly CancellationTokenSource impatience = new();

    public void Dispose() => impatience.Dispose();

    [Fact]
    public async Task A_rule_that_stops_on_the_token_cancels_its_caller_and_has_its_state_put_back()
    {
        var fetcher = new Fetcher(errors.Options);
        fetcher.Count(3);
        Task fetch = fetcher.FetchAsync(impatience.Token);

        await impatience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(fetch.Soon);
        Assert.True(fetch.IsCanceled);
        Assert.Equal(["Count(3)"], fetcher.Pending());
        Assert.Empty(errors.Failures);
    }

    [Fact]
    public async Task It_has_failed_if_that_has_cost_a_one_way_message()
    {
        var fetcher = new Fetcher(errors.Options);
        Task spend = fetcher.SpendAsync(impatience.Token);
        fetcher.Coin();

        await impatience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(spend.Soon);
        Assert.Equal(["Coin()", "SpendAsync()"], Assert.Single(errors.Failures).Messages.Texts());
    }

    [Fact]
    public async Task A_rule_with_one_atom_gets_the_token_and_an_overload_with_as_many_parameters_wins()
    {
        var fetcher = new Fetcher(errors.Options);

        Assert.Equal(impatience.Token, await fetcher.EchoAsync(impatience.Token).Soon());
        Assert.Equal(5, await fetcher.SizeAsync(2, 3).Soon());
    }

    private sealed partial class Fetcher(JoinOptions options)
    {
        [Join] public partial Task FetchAsync(CancellationToken cancellationToken);
        [Join] public partial Task SpendAsync(CancellationToken cancellationToken);
        [Join] public partial Task<CancellationToken> EchoAsync(CancellationToken cancellationToken);
        [Join] public partial Task<int> SizeAsync(int width, CancellationToken cancellationToken);
        [Join] public partial Task<int> SizeAsync(int width, int height);
        [Join] public partial void Coin();
        [Join(State = true)] public partial void Count(int count);

        [When("FetchAsync(token) & Count(_)")]
        [When("SpendAsync(token) & Coin()")]
        private static Task Hang(CancellationToken token) => Task.Delay(Timeout.Infinite, token);

        [When("EchoAsync(token)")]
        private static CancellationToken Echo(CancellationToken token) => token;

        [When("SizeAsync(width)")]
        private static int Narrow(int width) => width;

        [When("SizeAsync(width, height)")]
        private static int Both(int width, int height) => width + height;
    }
}
