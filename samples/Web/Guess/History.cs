namespace JoinGen.Samples.Web;

internal sealed record Page(int Number, Prompt Prompt, Page? Previous, string? Answer);

/// <summary>
/// The tree of a conversation's pages. An <c>await</c> resumes only once, so answering an old page runs the script afresh
/// and gives it the answers that led there.
/// </summary>
internal sealed class History(Func<Dialog, Task<Prompt>> script)
{
    private const int MaxPages = 100;

    private readonly List<Page> pages = [];
    private Dialog dialog = new(script);

    /// <summary>Finds a page or, given an answer, the page that follows it.</summary>
    public async Task<Page> VisitAsync(int number, string? answer)
    {
        if (pages.Count == 0)
        {
            await AddAsync(null, null);
        }

        Page page = pages.ElementAtOrDefault(number)
            ?? throw new BadHttpRequestException("This game has no such page.", StatusCodes.Status404NotFound);
        if (answer is null || !page.Prompt.IsQuestion)
        {
            return page;
        }

        if (pages.Find(next => next.Previous?.Number == number && next.Answer == answer) is { } known)
        {
            return known;
        }

        if (pages.Count == MaxPages)
        {
            throw new BadHttpRequestException($"A game has at most {MaxPages} pages. Start another.", StatusCodes.Status409Conflict);
        }

        if (number != pages.Count - 1)
        {
            await ReplayAsync(page);
        }

        dialog.Answer(answer);
        return await AddAsync(page, answer);
    }

    private async Task<Page> AddAsync(Page? previous, string? answer)
    {
        pages.Add(new Page(pages.Count, await dialog.NextPromptAsync(), previous, answer));
        return pages[^1];
    }

    private async Task ReplayAsync(Page page)
    {
        if (page is { Previous: { } previous, Answer: { } answer })
        {
            await ReplayAsync(previous);
            dialog.Answer(answer);
        }
        else
        {
            dialog = new Dialog(script);
        }

        await dialog.NextPromptAsync();
    }
}
