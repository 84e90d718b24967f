using System.Text.Json;
using JoinGen.Samples.Web;

namespace JoinGen.Samples.Tests.Web;

public sealed class CellsTests : ServedSite
{
    [Fact]
    public async Task A_diamond_recomputes_each_cell_once_in_dependency_order()
    {
        await SetAsync("height", "150");
        CellReport[] wave = await SetAsync("width", "200");

        List<string> order = Recomputed(wave);
        Assert.Equal(["area", "perimeter", "ratio", "size", "summary"], order.Order(StringComparer.Ordinal));
        Assert.All(
            new[] { ("area", "ratio"), ("perimeter", "ratio"), ("area", "size"), ("size", "summary") },
            edge => Assert.True(order.IndexOf(edge.Item1) < order.IndexOf(edge.Item2)));
        Assert.Equal(42.86, Value(wave, "ratio").GetDouble());
        Assert.Equal("My garden is large", Value(wave, "summary").GetString());
    }

    [Fact]
    public async Task Only_cells_with_a_changed_source_recompute()
    {
        await GetAsync("/cells/values");
        Assert.Empty(Recomputed(await SetAsync("width", "120")));
        Assert.Equal(["size"], Recomputed(await SetAsync("threshold", "30000")));
        Assert.Equal(["size", "summary"], Recomputed(await SetAsync("threshold", "5")));

        CellReport[] wave = await SetAsync("caption", "<b>\"&");
        Assert.Equal(["summary"], Recomputed(wave));
        Assert.Equal("<b>\"& is large", Value(wave, "summary").GetString());
    }

    [Fact]
    public async Task Concurrent_changes_never_mix()
    {
        CellReport[][] waves = await Task.WhenAll(Enumerable.Range(1, 60).Select(n => SetAsync(n % 2 == 0 ? "width" : "height", $"{n}")));
        Assert.All(waves, wave =>
        {
            int width = Value(wave, "width").GetInt32(), height = Value(wave, "height").GetInt32();
            Assert.Equal(Math.Round(width * height / (2.0 * (width + height)), 2), Value(wave, "ratio").GetDouble());
        });
    }

    [Theory]
    [InlineData("width", "value", "0", 1, 400, "The width must be a whole number from 1 to 200.")]
    [InlineData("width", "value", "wide", 1, 400, "The width must be a whole number from 1 to 200.")]
    [InlineData("width", "other", "1", 1, 400, "Send a form with one field named value.")]
    [InlineData("area", "value", "1", 1, 404, "The inputs are width, height, threshold and caption.")]
    [InlineData("caption", "value", "x", 61, 400, "The value may have at most 60 characters.")]
    [InlineData("caption", "value", "x", 5000, 413, "A form may have at most 4096 bytes.")]
    public async Task Bad_input_is_explained_and_changes_nothing(string cell, string field, string text, int repeats, int status, string message)
    {
        Visit refusal = await PostAsync($"/cells/values/{cell}", field, string.Concat(Enumerable.Repeat(text, repeats)));
        Assert.Equal((status, message), (refusal.Status, refusal.Body));

        CellReport[] wave = await SetAsync("height", "1");
        Assert.Equal((120, "My garden"), (Value(wave, "area").GetInt32(), Value(wave, "caption").GetString()));
    }

    private static List<string> Recomputed(CellReport[] wave) => [.. wave.Where(cell => cell.Recomputed).Select(cell => cell.Name)];

    private static JsonElement Value(CellReport[] wave, string name) => (JsonElement)wave.Single(cell => cell.Name == name).Value;

    private async Task<CellReport[]> SetAsync(string name, string value) =>
        JsonSerializer.Deserialize<CellReport[]>((await PostAsync($"/cells/values/{name}", "value", value)).Body, JsonSerializerOptions.Web)!;
}
