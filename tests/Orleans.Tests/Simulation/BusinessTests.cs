using System.Text.Json;
using JoinGen.Orleans.Storage;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Tests;

/// <summary>Numbers the parcels that it sends on. One whose weight is negative is poison.</summary>
[Durable(Name = "depot", MaxAttempts = 2)]
public sealed partial class Depot
{
    private readonly JoinClient<Van> van;

    public Depot(IGrainFactory grains)
    {
        van = grains.GetJoinClient<Van>("Van");
        Sent(0);
    }

    [Join] public partial void Parcel(int weight);
    [Join] public partial Task<int> Express(int weight);
    [Join(State = true)] private partial void Sent(int count);

    [When("Parcel(weight) & Sent(count)")]
    private Task<int> Send(int weight, int count) => SendNow(weight, count);

    [When("Express(weight) & Sent(count)")]
    private async Task<int> SendNow(int weight, int count)
    {
        Sent(count + 1);
        await van.OnCommit().Load(count, weight);
        ArgumentOutOfRangeException.ThrowIfNegative(weight);
        return count;
    }
}

[Durable(Name = "van")]
public sealed partial class Van
{
    [Join] public partial void Load(int number, int weight);
}

/// <summary>Each request counts once, each committed call arrives once and in order, and each poison message is set aside.</summary>
public sealed class BusinessTests
{
    private static readonly PartitionAddress Depot = new("depot", 0, "a");
    private static readonly int[] Weights = [1, -2, 3, 4, -5, 6];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Whichever_write_a_silo_crashes_at(int seed)
    {
        int writes = Play(new Simulation(seed, crashAt: 0));

        Assert.True(writes > 30, $"Only {writes} writes.");
        for (int crashAt = 1; crashAt <= writes; crashAt++)
        {
            Play(new Simulation(seed, crashAt));
        }
    }

    private static int Play(Simulation simulation)
    {
        simulation.Deploy<Depot>();
        simulation.Deploy<Van>();
        simulation.Run(async () =>
        {
            string[][] replies = await Task.WhenAll(Weights.Select(weight => Task.WhenAll(SendAsync(weight, "a"), SendAsync(weight, "b"))));
            await simulation.RecoverAsync();

            (int Number, int Weight)[] loads = [.. (await simulation.StoredAsync(new PartitionAddress("van", 0, "Van"))).Select(Parse)];
            Assert.Equal(Enumerable.Range(0, 4), loads.Select(load => load.Number));
            Assert.Equal([1, 3, 4, 6], loads.Select(load => load.Weight).Order());
            Assert.All(loads.Where(load => IsExpress(load.Weight)), load => Assert.Equal([$"{load.Number}", $"{load.Number}"], replies[Array.IndexOf(Weights, load.Weight)]));

            StoredMessage[] left = (await simulation.AskAsync(Depot, new Attempt(Intent.List, 1, Number: 10))).Messages;
            Assert.Equal(["Parcel(-2) aside", "Parcel(-5) aside", "Sent(4) sound"], left.Select(Describe).Order());
        });
        return simulation.Writes;

        // Each request comes from two processes, and a call whose site is lost is made again.
        async Task<string> SendAsync(int weight, string process)
        {
            await simulation.PauseAsync(TimeSpan.FromSeconds(Math.Abs(weight)));
            for (int call = 1; ; call++)
            {
                var request = new Attempt(Intent.Start, 1, $"{process}{weight}", call, IsExpress(weight) ? "Express/1" : "Parcel/1", $"[{weight}]") { Id = $"id{weight}" };
                if (await simulation.AskAsync(Depot, request) is { Kind: not (OutcomeKind.Lost or OutcomeKind.Withdrawn) } outcome)
                {
                    Assert.True(outcome.Kind == OutcomeKind.Done, outcome.Text);
                    return outcome.Text;
                }
            }
        }
    }

    private static bool IsExpress(int weight) => weight % 3 == 0;

    private static string Describe(StoredMessage message) => $"{message} {(message is { Problem: not null, Rule: null } ? "aside" : message.Rule ?? "sound")}";

    private static (int, int) Parse(MessageRecord load) => JsonSerializer.Deserialize<int[]>(load.Arguments) is [var number, var weight] ? (number, weight) : default;
}
