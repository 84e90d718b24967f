using System.Net;

namespace JoinGen.Samples.Web;

internal static class GuessRoutes
{
    private const int MaxGuessLength = 40;
    private const string NewGame = """<form method="post" action="/guess"><button>New game</button></form>""";

    public static void MapGuess(this WebApplication app, JoinOptions options, Random random)
    {
        var lobby = new Lobby(options);
        app.MapGet("/guess", () => Html.Page("Guess", $"<p>Go back to any page of a game, and it carries on from there.</p>{NewGame}"));
        app.MapPost("/guess", async () =>
        {
            int secret = random.Next(1, 101);
            return await lobby.StartAsync(visitor => Game.PlayAsync(visitor, secret)) is { } id
                ? Results.Redirect($"/guess/{id}/0")
                : Html.Page(
                    "Full",
                    $"<p>All {Lobby.Capacity} games are in use. Try again later.</p>{NewGame}",
                    StatusCodes.Status503ServiceUnavailable);
        });
        app.MapGet("/guess/{id:guid}/{number:int}", async (Guid id, int number) =>
            await lobby.VisitAsync(id, number) is { } page ? Render(page.Prompt) : Gone());

        // Redirecting gives each page an address of its own, which the back button and reloading can fetch again.
        app.MapPost("/guess/{id:guid}/{number:int}", async (Guid id, int number, HttpRequest request) =>
            await lobby.VisitAsync(id, number, await request.FieldAsync("guess", MaxGuessLength)) is { } page
                ? Results.Redirect($"/guess/{id}/{page.Number}")
                : Gone());
    }

    private static IResult Render(Prompt prompt)
    {
        string form = prompt.IsQuestion
            ? $"""<form method="post"><label>Your guess <input name="guess" maxlength="{MaxGuessLength}" inputmode="numeric" autofocus></label> <button>Guess</button></form>"""
            : NewGame;
        return Html.Page(prompt.Title, $"<p>{WebUtility.HtmlEncode(prompt.Text)}</p>{form}");
    }

    private static IResult Gone() =>
        Html.Page(
            "No such game",
            $"<p>A game expires after {Conversation.IdleMinutes} idle minutes.</p>{NewGame}",
            StatusCodes.Status410Gone);
}
