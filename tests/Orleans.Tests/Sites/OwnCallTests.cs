namespace JoinGen.Orleans.Tests;

#pragma warning disable JG2004, JG4003 // A site must stand up to what the analyzers report.

[Durable]
public sealed partial class Unruly : IDisposable
{
    private readonly World world;
    private readonly Mailbox helper = new();

    public Unruly(World world)
    {
        this.world = world;
        helper.Put("local");
        Level(0);
    }

    [Join] public partial Task Twice();
    [Join] public partial Task Later();
    [Join] public partial Task<string> Help();
    [Join] public partial Task Close();
    [Join] public partial void Word(string word);
    [Join(State = true)] private partial void Level(int level);

    public void Dispose() => world.Do("disposed");

    [When("Twice() & Level(level)")]
    private void OnTwice(int level)
    {
        Level(level + 1);
        Level(level + 2);
    }

    [When("Later()")] private void OnLater() => world.Do("later").ContinueWith(_ => Word("late"), TaskScheduler.Default);
    [When("Help()")] private Task<string> OnHelp() => helper.Take();
    [When("Close()")] private async Task OnClose() => await Joins.Of(this).CloseAsync();
    [When("Word(word) when word[5] == '!'")] private Task OnWord(string word) => world.Do(word);
}

[Durable(PartitionBy = "id", Partitions = 4096)]
public sealed partial class Straying
{
    [Join] public partial Task Pass(int id);
    [Join] public partial void Passed(int id);

    [When("Pass(id)")] private void OnPass(int id) => Passed(id + 1);
}

public sealed class OwnCallTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task A_second_state_is_refused_inside_the_rule_as_it_is_in_memory()
    {
        JoinClient<Unruly> unruly = cluster.Client<Unruly>();
        await Assert.ThrowsAsync<ChannelFullException>(() => unruly.Twice().Soon());
        Assert.Equal("Level(1)", await unruly.TextAsync());
    }

    [Fact]
    public async Task A_message_sent_after_its_rule_has_ended_is_stored_and_a_guard_that_throws_is_only_logged()
    {
        var go = new TaskCompletionSource();
        cluster.World.Then = _ => go.Task;
        JoinClient<Unruly> unruly = cluster.Client<Unruly>();
        await unruly.Later().Soon();
        go.SetResult();
        await unruly.WhenAsync(messages => messages.Count == 2);
        cluster.Crash();

        Assert.Equal("Level(0) Word(\"late\")", await unruly.TextAsync());
        Assert.Contains(cluster.Log, line => line.Contains("OnWord"));
        Assert.Equal("local", await unruly.Help().Soon());
    }

    [Fact]
    public async Task Only_its_site_closes_an_object_and_then_disposes_it()
    {
        Assert.Contains("closed only by its silo", (await Assert.ThrowsAsync<InvalidOperationException>(() => cluster.Client<Unruly>().Close().Soon())).Message);
        await cluster.DeactivateAsync();
        Assert.Equal("disposed", await cluster.World.Next());
    }

    [Fact]
    public async Task A_message_for_another_partition_is_refused() =>
        Assert.Contains("Passed(2) belongs to another partition", (await Assert.ThrowsAsync<InvalidOperationException>(() => cluster.Client<Straying>().Pass(1).Soon())).Message);
}
