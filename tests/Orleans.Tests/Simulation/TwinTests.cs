using System.Text.Json;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;
using Xunit.Sdk;

namespace JoinGen.Orleans.Tests;

[Durable(Name = "archive")]
public sealed partial class Archive
{
    public Archive() => Count(0);

    [Join] public partial void File(int id, string text);
    [Join] public partial void FileLater(int id, string text);
    [Join] private partial void Filed(int id, string text);
    [Join(State = true)] private partial void Count(int count);

    [When("File(id, text) & Count(count)"), When("FileLater(id, text) after 2s & Count(count)")]
    private void Keep(int id, string text, int count)
    {
        Filed(id, text);
        Count(count + 1);
    }
}

/// <summary>Nothing that is acknowledged is lost or taken twice, and the object always opens.</summary>
public sealed class TwinTests
{
    private const int Clients = 3;
    private const int CallsOfAClient = 4;

    private static readonly int[] Sizes = [10, 10, Journal.MostInHead + 1, Journal.MostInHead + 1, SegmentChain.MostInPart + 1];

    [Theory]
    [InlineData(1, "plain")]
    [InlineData(2, "plain")]
    [InlineData(3, "plain")]
    [InlineData(4, "Not/Plain")]
    public void Whichever_write_a_silo_crashes_at(int seed, string key)
    {
        int writes = Play(new Simulation(seed, crashAt: 0), key);

        Assert.True(writes > 30, $"Only {writes} writes.");
        Assert.Equal(writes, Play(new Simulation(seed, crashAt: 0), key));
        for (int crashAt = 1; crashAt <= writes; crashAt++)
        {
            Play(new Simulation(seed, crashAt), key);
        }
    }

    [Fact]
    public void The_simulation_finds_the_loss_when_heads_do_not_name_their_writers()
    {
        IEnumerable<Exception> ends = Enumerable.Range(1, 300)
            .Select(seed => Record.Exception(() => Play(new Simulation(seed, crashAt: 0, hidesWriters: true), "plain")));

        Assert.Contains(ends, end => end is EqualException);
    }

    private static int Play(Simulation simulation, string key)
    {
        var address = new PartitionAddress("archive", 0, key);
        simulation.Deploy<Archive>();
        simulation.Run(async () =>
        {
            await Task.WhenAll(Enumerable.Range(0, Clients).Select(CallAsync));
            await simulation.RecoverAsync();

            MessageRecord[] stored = await simulation.StoredAsync(address);
            IEnumerable<string> filed = Enumerable.Range(0, Clients * CallsOfAClient).Select(id => $"Filed/2 {id}");
            Assert.Equal(filed.Append($"Count/1 {Clients * CallsOfAClient}").Order(), stored.Select(Describe).Order());
            Assert.InRange(simulation.Storage.LongestWrite, 0, 65_536);
        });
        return simulation.Writes;

        async Task CallAsync(int client)
        {
            for (int call = 1; call <= CallsOfAClient; call++)
            {
                string arguments = $"[{(client * CallsOfAClient) + call - 1},\"{new string('x', Sizes[simulation.Next(Sizes.Length)])}\"]";
                string channel = simulation.Next(3) == 0 ? "FileLater/2" : "File/2";
                Outcome outcome = await simulation.AskAsync(address, new Attempt(Intent.Start, 1, $"lane{client}", call, channel, arguments));
                Assert.True(outcome.Kind == OutcomeKind.Done, outcome.Text);
            }
        }
    }

    private static string Describe(MessageRecord message) => $"{message.Channel} {JsonElement.Parse(message.Arguments)[0]}";
}
