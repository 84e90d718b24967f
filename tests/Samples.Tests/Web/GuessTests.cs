namespace JoinGen.Samples.Tests.Web;

public sealed class GuessTests : ServedSite
{
    [Fact]
    public async Task Going_back_branches_from_the_old_page_and_both_branches_go_on()
    {
        Visit first = await GuessAsync(await PostAsync("/guess"), "50");
        Visit second = await GuessAsync(first, "25");
        Assert.Contains("Guess 1: 50 is too high.", first.Body);
        Assert.Contains("Guess 2: 25 is too low.", second.Body);

        Assert.Equal(first, await GetAsync(first.Path));
        Assert.Contains("You found 42 with guess 2.", (await GuessAsync(first, "42")).Body);
        Visit won = await GuessAsync(second, "42");
        Assert.Contains("You found 42 with guess 3.", won.Body);
        Assert.Equal(won, await GuessAsync(won, "1"));
        Assert.Equal(second, await GuessAsync(first, "25"));
    }

    [Fact]
    public async Task Tabs_that_answer_at_once_each_get_their_own_page()
    {
        Visit page = await GuessAsync(await PostAsync("/guess"), "50");
        await Task.WhenAll(Enumerable.Range(1, 16).Select(async n => Assert.Contains($"Guess 2: {n} is too low.", (await GuessAsync(page, $"{n}")).Body)));
    }

    [Theory]
    [InlineData("<script>alert(1)</script>", "&lt;script&gt;alert(1)&lt;/script&gt;")]
    [InlineData("101", "101")]
    [InlineData("", "")]
    public async Task A_bad_guess_stays_text_and_is_not_counted(string guess, string shown)
    {
        Visit page = await GuessAsync(await PostAsync("/guess"), guess);
        Assert.Contains($"“{shown}” is not a whole number from 1 to 100.", page.Body);
        Assert.Contains("with guess 1.", (await GuessAsync(page, "42")).Body);
    }

    [Fact]
    public async Task A_game_expires_ten_minutes_after_its_last_visit()
    {
        Visit kept = await PostAsync("/guess"), left = await PostAsync("/guess");
        Clock.Advance(TimeSpan.FromSeconds(599));
        Assert.Equal(kept, await GetAsync(kept.Path));
        Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(410, (await GetAsync(left.Path)).Status);
        Assert.Equal(kept, await GetAsync(kept.Path));

        Clock.Advance(TimeSpan.FromMinutes(10));
        Assert.Contains("expires after 10 idle minutes", (await GuessAsync(kept, "42")).Body);
    }

    [Fact]
    public async Task A_full_lobby_admits_again_when_a_game_expires()
    {
        Visit[] games = await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => PostAsync("/guess")));
        Assert.All(games, game => Assert.Equal(200, game.Status));
        Assert.Contains("All 100 games are in use.", (await PostAsync("/guess")).Body);

        Clock.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(410, (await GetAsync(games[0].Path)).Status);
        Assert.Equal(200, (await PostAsync("/guess")).Status);
    }

    [Fact]
    public async Task A_game_refuses_pages_past_its_limit_and_keeps_the_others()
    {
        Visit start = await PostAsync("/guess"), page = start;
        for (int i = 1; i < 100; i++)
        {
            page = await GuessAsync(page, "1");
        }

        Assert.Equal("A game has at most 100 pages. Start another.", (await GuessAsync(page, "1")).Body);
        Assert.Equal("This game has no such page.", (await GetAsync($"{start.Path[..^1]}-1")).Body);
        Assert.Contains("Guess 99:", (await GetAsync(page.Path)).Body);
    }

    private Task<Visit> GuessAsync(Visit page, string guess) => PostAsync(page.Path, "guess", guess);
}
