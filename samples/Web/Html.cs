using System.Net;

namespace JoinGen.Samples.Web;

internal static class Html
{
    /// <summary>A whole page. The title is text, and the body is markup.</summary>
    public static IResult Page(string title, string body, int status = StatusCodes.Status200OK) => Results.Text(
        $"""
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{WebUtility.HtmlEncode(title)}</title>
        <link rel="stylesheet" href="/site.css">
        <nav><a href="/">JoinGen</a> <a href="/cells">Cells</a> <a href="/walk">Walk</a> <a href="/guess">Guess</a></nav>
        <h1>{WebUtility.HtmlEncode(title)}</h1>
        {body}
        </html>
        """,
        "text/html; charset=utf-8",
        statusCode: status);

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name));
        return reader.ReadToEnd();
    }
}
