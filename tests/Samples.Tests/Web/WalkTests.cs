using System.Net.ServerSentEvents;
using System.Text.Json;
using JoinGen.Samples.Web;

namespace JoinGen.Samples.Tests.Web;

public sealed class WalkTests : ServedSite
{
    [Fact]
    public async Task The_scripts_advance_together_one_frame_for_each_tick()
    {
        await using Stream stream = await Client.GetStreamAsync("/walk/frames");
        await using IAsyncEnumerator<SseItem<string>> events = SseParser.Create(stream).EnumerateAsync().GetAsyncEnumerator();
        for (int number = 0; number < 70; number++)
        {
            Assert.True(await events.MoveNextAsync().Soon());
            Frame frame = JsonSerializer.Deserialize<Frame>(events.Current.Data, JsonSerializerOptions.Web)!;
            Assert.Equal((number, 80 + (4 * number)), (frame.Number, frame.Body.X));
            Assert.Equal(25 * double.CosPi(number / 16.0), frame.Legs.Near.Swing, 1e-9);
            Assert.Equal(-30 * double.CosPi(number / 16.0), frame.Arms.Near.Swing, 1e-9);
            Clock.Advance(TimeSpan.FromMilliseconds(number < 69 ? 40 : 39));
        }

        await App.StopAsync().Soon();
        Assert.False(await events.MoveNextAsync().Soon());
    }

    [Fact]
    public async Task A_seventeenth_viewer_is_refused_until_one_leaves()
    {
        Stream[] viewers = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => Client.GetStreamAsync("/walk/frames")));
        Visit refusal = await GetAsync("/walk/frames");
        Assert.Equal((503, "At most 16 viewers can watch at once."), (refusal.Status, refusal.Body));

        Array.ForEach(viewers, viewer => viewer.Dispose());
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        for (bool admitted = false; !admitted;)
        {
            using HttpResponseMessage response = await Client.GetAsync("/walk/frames", HttpCompletionOption.ResponseHeadersRead, patience.Token);
            admitted = response.IsSuccessStatusCode;
        }
    }
}
