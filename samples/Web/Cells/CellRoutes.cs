using System.Globalization;

namespace JoinGen.Samples.Web;

internal static class CellRoutes
{
    private const int MaxValueLength = 60;

    public static void MapCells(this WebApplication app)
    {
        var sheet = new Sheet();
        app.MapGet("/cells", () => Html.Page("Cells", Html.Resource("cells.html")));
        app.MapGet("/cells/values", () => sheet.ChangeAsync(inputs => inputs));
        app.MapPost("/cells/values/{name}", async (string name, HttpRequest request) =>
            await sheet.ChangeAsync(Parse(name, await request.FieldAsync("value", MaxValueLength))));
    }

    private static Func<Inputs, Inputs> Parse(string name, string text)
    {
        return name switch
        {
            "width" => Slider(200, (inputs, value) => inputs with { Width = value }),
            "height" => Slider(200, (inputs, value) => inputs with { Height = value }),
            "threshold" => Slider(40_000, (inputs, value) => inputs with { Threshold = value }),
            "caption" => inputs => inputs with { Caption = text },
            _ => throw new BadHttpRequestException("The inputs are width, height, threshold and caption.", StatusCodes.Status404NotFound),
        };

        Func<Inputs, Inputs> Slider(int max, Func<Inputs, int, Inputs> set) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= 1 && value <= max
                ? inputs => set(inputs, value)
                : throw new BadHttpRequestException($"The {name} must be a whole number from 1 to {max}.");
    }
}
