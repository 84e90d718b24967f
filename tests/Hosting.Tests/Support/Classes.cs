using System.Collections.Concurrent;

namespace JoinGen.Hosting.Tests;

public interface ISink
{
    void Add(string row);
}

public sealed partial class Sink(ConcurrentQueue<string> deeds, JoinOptions options) : ISink
{
    [Join] public partial void Add(string row);
    [Join] public partial void Left(string secret);
    [Join] public partial Task<string> Right();
    [Join] public partial void Hang(bool stops);

    [When("Add(rows){1,100} after 1h")]
    private void Save(IReadOnlyList<string> rows) => deeds.Enqueue(rows is ["poison"] ? throw new IOException("No room.") : string.Join('+', rows));

    [When("Right() & Left(secret) when secret.Length < 3")] private static string Meet(string secret) => secret;
    [When("Hang(stops)")] private static Task Wait(bool stops, CancellationToken closing) => Task.Delay(Timeout.Infinite, stops ? closing : default);
}

public sealed partial class Feeder(ISink sink, JoinOptions options)
{
    [Join] public partial void Feed(string row);

    [When("Feed(rows){1,100} after 1h")] private void Pass(IReadOnlyList<string> rows) => sink.Add($"fed {rows.Count}");
}

public sealed partial class ScopedFeeder(JoinOptions options)
{
    [Join] public partial void Feed(string row);

    [When("Feed(rows){1,100} after 1h")] private static void Pass(IReadOnlyList<string> rows, [FromScope] ISink sink) => sink.Add($"fed {rows.Count}");
}

public sealed partial class Bare
{
    [Join] public partial void Break(string secret);

    [When("Break(_)")] private static void Throw() => throw new IOException("Broken.");
}

public sealed class Unit(ConcurrentQueue<string> deeds) : IAsyncDisposable
{
    public Guid Id { get; } = Guid.NewGuid();

    public async ValueTask DisposeAsync()
    {
        await Task.Yield();
        deeds.Enqueue("disposed");
    }
}

public sealed partial class Worker(JoinOptions options)
{
    [Join] public partial ValueTask<Guid> Ask(bool fails = false);
    [Join] public partial bool Block();
    [Join] public partial void Post();

    [When("Ask(fails)")]
    private static async Task<Guid> Answer(bool fails, [FromScope] Unit unit, [FromScope] Unit same)
    {
        await Task.Yield();
        return fails || unit != same ? throw new IOException() : unit.Id;
    }

    [When("Block()")] private static bool HasNoUri([FromScope] Unit unit, [FromScope] Uri? none) => none is null;
    [When("Post()")] private static void Use([FromScope] Unit unit) { }
}

public sealed partial class WorkerWithoutOptions
{
    [Join] public partial Task Ask();

    [When("Ask()")] private static void Use([FromScope] Unit unit) { }
}

[Orleans.Durable]
public sealed partial class Clerk(global::Orleans.IGrainFactory grains)
{
    [Join] public partial void Order(int id);
    [Join] public partial void Payment(int id);
    [Join] public partial void Shipped(int id);
    [Join] public partial Task<int> Track();

    [When("Order(id) & Payment(id)")]
    private Task Ship(int id, [FromScope] Unit unit) => Orleans.DurableJoins.GetJoinClient<Clerk>(grains, "other").OnCommit().Shipped(id);

    [When("Track() & Shipped(id)")] private static int Tell(int id) => id;
}
