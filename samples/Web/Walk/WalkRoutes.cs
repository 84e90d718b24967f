namespace JoinGen.Samples.Web;

internal static class WalkRoutes
{
    private const int MaxViewers = 16;

    public static void MapWalk(this WebApplication app, JoinOptions options)
    {
        var seats = new SemaphoreSlim(MaxViewers);
        app.MapGet("/walk", () => Html.Page("Walk", Html.Resource("walk.html")));
        app.MapGet("/walk/frames", async context =>
        {
            if (!await seats.WaitAsync(TimeSpan.Zero))
            {
                throw new BadHttpRequestException(
                    $"At most {MaxViewers} viewers can watch at once.",
                    StatusCodes.Status503ServiceUnavailable);
            }

            using var leaving = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, app.Lifetime.ApplicationStopping);
            try
            {
                await TypedResults.ServerSentEvents(new Stage(options).PlayAsync(leaving.Token)).ExecuteAsync(context);
            }
            catch (OperationCanceledException) when (leaving.IsCancellationRequested)
            {
                // The walk has no other end.
            }
            finally
            {
                seats.Release();
            }
        });
    }
}
