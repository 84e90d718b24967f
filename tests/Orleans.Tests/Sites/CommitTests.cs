namespace JoinGen.Orleans.Tests;

[Durable]
public sealed partial class Deduplicator
{
    public Deduplicator() => Total(0);

    [Join] public partial void Credit(int id);
    [Join] private partial void Done(int id);
    [Join(State = true)] private partial void Total(int total);

    [When("Credit(id) & Total(total) & !Done(id)")]
    private void Add(int id, int total)
    {
        Total(total + 1);
        Done(id);
    }

    [When("Credit(id) & ?Done(id)")] private static void Drop() { }
}

[Durable]
public sealed partial class Splitter(World world)
{
    [Join] public partial void Split();
    [Join] private partial void Left();
    [Join] private partial void Right();

    [When("Split()")]
    private void Send()
    {
        Left();
        Right();
    }

    [When("Left()")] private Task Alone() => world.Do("alone");
    [When("Left() & Right()")] private Task Both() => world.Do("both");
}

/// <summary>All that a rule sends arrives in one step, before anything is matched.</summary>
public sealed class CommitTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task An_absence_sees_the_later_sends_too()
    {
        JoinClient<Deduplicator> once = cluster.Client<Deduplicator>();
        var open = new TaskCompletionSource();
        cluster.Storage.BeforeWrite = () => open.Task;
        Task calls = Task.WhenAll(once.Credit(7), once.Credit(7));
        open.SetResult();
        await calls.Soon();

        Assert.Equal("Total(1) Done(7)", await once.SettledAsync());
    }

    [Fact]
    public async Task The_best_match_of_all_the_sends_wins()
    {
        await cluster.Client<Splitter>().Split().Soon();

        Assert.Equal("both", await cluster.World.Next());
    }
}
