namespace JoinGen.Samples.Web;

/// <summary>Serves the three programs.</summary>
public static class Site
{
    private const int MaxBodyBytes = 4096;
    private const int MaxConnections = 256;

    public static WebApplication Create(string[] args, TimeProvider clock, Random random)
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
        builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
        builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5080").ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
            kestrel.Limits.MaxConcurrentConnections = MaxConnections;
        });

        WebApplication app = builder.Build();
        app.UseStatusCodePages();
        app.Use(GuardAsync);
        app.MapGet("/", () => Html.Page("Joins on the web", Html.Resource("index.html")));
        foreach ((string file, string type) in new[]
        {
            ("site.css", "text/css"),
            ("cells.js", "text/javascript"),
            ("walk.js", "text/javascript"),
        })
        {
            app.MapGet(file, () => Results.Text(Html.Resource(file), type));
        }

        var options = new JoinOptions { TimeProvider = clock };
        app.MapCells();
        app.MapWalk(options);
        app.MapGuess(options, random);
        return app;
    }

    /// <summary>The one value of a form's field.</summary>
    internal static async Task<string> FieldAsync(this HttpRequest request, string name, int maxLength)
    {
        IFormCollection form;
        try
        {
            form = request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw new BadHttpRequestException($"A form may have at most {MaxBodyBytes} bytes.", error.StatusCode);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            throw new BadHttpRequestException($"The form cannot be read: {error.Message}");
        }

        return form[name] switch
        {
            [{ } text] when text.Length <= maxLength => text,
            [_] => throw new BadHttpRequestException($"The {name} may have at most {maxLength} characters."),
            _ => throw new BadHttpRequestException($"Send a form with one field named {name}."),
        };
    }

    private static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.ContentSecurityPolicy = "default-src 'self'";
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
        }
        catch (BadHttpRequestException error)
        {
            await Results.Text(error.Message, statusCode: error.StatusCode).ExecuteAsync(context);
        }
        catch (ChannelFullException)
        {
            await Results.Text(
                "Too many requests are waiting. Try again.",
                statusCode: StatusCodes.Status503ServiceUnavailable).ExecuteAsync(context);
        }
    }
}
